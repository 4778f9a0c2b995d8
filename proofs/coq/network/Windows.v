(** Lemma 15: a bound from windows of channels, none of which holds a plan. *)

From Capverify Require Export Image.

(** The values from [low] to [high] that a cell may use. *)
Definition values_in low high c :=
  match band c with
  | Some all => filter (fun a => (low <=? a) && (a <=? high)) all
  | None => range low (high + 1)
  end.

Lemma in_values low high c a : In a (values_in low high c) <-> allowed c a /\ low <= a <= high.
Proof.
  unfold values_in, allowed. destruct (band c); rewrite ?filter_In, ?in_range; intuition lia.
Qed.

Definition within (net : instance) low high :=
  Build_instance Highest (size net) (memo (size net) (fun v => let c := net v in
    Build_cell (demand c) (cosite c) (Some (values_in low high c)) (presets c) (old c) (weight c)))
    (separations net) (distances net) (groups net).

Lemma within_valid net P low high : valid net P -> objective net <> Dropped -> 0 <= low ->
  (forall v a, In a (P v) -> low <= a <= high) -> valid (within net low high) P.
Proof.
  intros V O L H. apply (valid_again net); try easy; intros v; simpl; rewrite memo_eq.
  - simpl. auto using incl_refl.
  - intros a I. split; [apply in_values; eauto using band_kept|]. apply H in I. lia.
Qed.

(** Lists that each hold a channel of every plan. [split] says how to cut up a cell's presets. *)
Definition held (net : instance) (split : list Z -> list (list Z)) :=
  filter (fun l =>
    negb (empty l)) (flat_map (fun v => band_list (net v) :: split (presets (net v))) (cells net)).

Lemma held_meets net P split l : proper net -> objective net <> Dropped -> valid net P ->
  (forall l m, In l (split m) -> incl l m) -> In l (held net split) ->
  anchored net /\ lowest l <= highest (channels net P) /\ lowest (channels net P) <= highest l.
Proof.
  intros R O V S [(v & C%in_cells & H)%in_flat_map N]%filter_In.
  enough (anchored net /\ exists a, In a l /\ In a (P v)) as (? & a & I & ?%(in_extent V)).
  { pose proof (lowest_le _ _ I). pose proof (highest_ge _ _ I). split; auto; lia. }
  destruct H as [<-|H%S].
  - destruct (served V R O C) as [a H]. pose proof (band_kept _ _ V _ _ H) as B.
    unfold allowed, band_list in *.
    destruct (band (net v)) eqn:E; [|easy]. split; eauto. right. exists v. split; auto. left.
    congruence.
  - destruct l as [|a l]; [easy|]. specialize (H a (in_eq _ _)). split.
    + right. exists v. eauto using not_nil.
    + exists a. split; [now left|now apply V].
Qed.

Definition covers (net : instance) bound (cases : list (Z * Z)) :=
  let lists := if aims net Span then held net (map (fun a => [a])) else [] in
  let first := if empty lists then 0 else Z.max 0 (highest (map lowest lists) - bound) in
  let last := lowest (map highest lists) in
  let all := if aims net Span then usable net else None in
  let possible start :=
    match all with
    | None => start
    | Some all => match next_up start all with Some a => a | None => last + 1 end
    end in
  last <? possible (fold_left (fun start '(low, high) =>
    if low <=? possible start then Z.max start (high - bound + 1) else start) cases first).

Theorem covers_ok net bound cases :
  proper net -> by_extent net = true -> covers net bound cases = true ->
  (forall low high, In (low, high) cases -> 0 <= low /\ is_bound (within net low high) None) ->
  is_bound net (Some (bound + 1)).
Proof.
  unfold covers. set (lists := if aims net Span then held _ _ else _).
  set (first := if empty lists then _ else _).
  set (last := lowest _). set (all := if aims net Span then usable net else None).
  intros R E H C P V. apply Z.nlt_ge. intros L.
  assert (O : objective net <> Dropped) by (unfold by_extent in E; now destruct (objective net)).
  assert (exists Q t, valid net Q /\ first <= t <= last /\
    (forall v a, In a (Q v) -> t <= a <= t + bound) /\
          (aims net Span = true -> exists v, In t (Q v))) as (Q & t & VQ & T & In_window & Uses).
  { unfold value, by_extent, aims in *. subst first last.
    destruct (objective net) eqn:Obj; try easy; simpl in lists.
    - destruct (extremes V R) as [[u U] _]; [congruence|]. destruct lists as [|l ls] eqn:Ls.
      + assert (N : forall v, is_cell net v -> band_list (net v) = [] /\ presets (net v) = []).
        { intros v I%in_cells.
          assert (X :
            forall m, In m (band_list (net v) :: map (fun a => [a]) (presets (net v))) -> m = []).
          { intros [|a m] M; auto. enough (In (a :: m) lists) as X by now rewrite Ls in X.
            apply filter_In. split; auto. apply in_flat_map. eauto. }
          split; [apply X; now left|]. destruct (presets (net v)) as [|a ?]; auto.
          discriminate (X [a]). right. now left. }
        destruct (grounded_ok net P R V) as [V' B]; [|now apply N|].
        * intros v a I. destruct (N v (only_cells _ _ V _ _ I)) as [X _].
          apply (band_kept _ _ V) in I.
          unfold allowed, band_list in *. destruct (band (net v)); now subst.
        * exists (grounded net P), 0. split; [easy|]. split; [easy|]. split; [intros v a ?%B; lia|].
          exists u. apply in_map_iff. eexists. split; [apply Z.sub_diag|exact U].
      + rewrite <- Ls. assert (M : forall l, In l lists -> _) by
          (intros m; apply (held_meets net P _ m R); auto; [congruence|];
           now intros ? ? (a & <- & ?)%in_map_iff ? [<-|[]]).
        exists P, (lowest (channels net P)). split; [easy|]. unfold span in L.
        split; [|split; [intros v a ?%(in_extent V); lia|eauto]].
        assert (In (highest (map lowest lists)) (map lowest lists))
          as (x & <- & (A & ? & _)%M)%in_map_iff
          by (apply highest_in; now rewrite Ls).
        assert (In (lowest (map highest lists)) (map highest lists))
          as (y & <- & (_ & _ & ?)%M)%in_map_iff
          by (apply lowest_in; now rewrite Ls).
        apply (not_negative _ _ V) in U; auto. cases; lia.
    - exists P, 0. split; [easy|]. split; [easy|]. split; [|easy]. intros v a I.
      pose proof (in_extent V I).
      apply (not_negative _ _ V) in I; [lia|]. left. congruence. }
  set (possible start := match all with None => start
    | Some all => match next_up start all with Some a => a | None => last + 1 end end).
  assert (Pos : forall start, start <= t -> possible start <= t).
  { intros start S. unfold possible, all. destruct (aims net Span); auto.
    destruct (usable net) as [l|] eqn:U; auto.
    destruct Uses as [v I%(in_usable VQ U)]; auto. unfold usable in U. pass U as B.
    injection U as <-.
    now destruct (next_up_le start t _ (set_of_increasing _) I S) as (b & -> & ?). }
  change (last <? possible (fold_left (fun start '(low, high) =>
    if low <=? possible start then Z.max start (high - bound + 1) else start) cases first) = true)
    in H.
  clearbody possible first last. destruct T as [F T]. clear L Uses. revert first F H.
  induction cases as [|[low high] cases IH]; simpl; intros start F H; pose proof (Pos _ F); [lia|].
  apply IH in H; auto using in_cons. cases; auto. destruct (C low high (in_eq _ _)) as [N B].
  destruct (Z_le_dec (t + bound) high); [|lia]. destruct (B Q). apply within_valid; auto.
  intros v a ?%In_window. lia.
Qed.
