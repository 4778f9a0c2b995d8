(** Lemma 7, and Lemma 8 for clauses 7: some plan keeps the symmetry rule. *)

From Capverify Require Export Rules Twins.

Definition shiftable net := negb (tied net || by_loss net).

Inductive rule := Twins (twins : list Z) | Colouring | Mirror | Unordered.

Definition plain_colouring (net : instance) :=
  empty (distances net) && empty (groups net) && forallb (fun v => demand (net v) =? 1) (cells net)
  && forallb (fun '(_, _, c) => c =? 1) (separations net).

Definition rule_for net twins :=
  match twins with
  | Some twins => Twins twins
  | None => if shiftable net then if plain_colouring net then Colouring else Mirror else Unordered
  end.

Definition applies net r :=
  match r with
  | Twins twins => all_twins net twins
  | Colouring => shiftable net && plain_colouring net
  | Mirror => shiftable net
  | Unordered => true
  end.

Definition symmetry_clauses (net : instance) L r :=
  match r with
  | Twins twins =>
      let apart := between (separations net) in
      (each v of twins, above (first_channel L (v + 1)) (first_channel L v)
                          (if aims net Dropped then 0 else apart v (v + 1)))
      ++ only_if (shiftable net) [map (fun v => uses L v 0) (cells net)]
  | Colouring =>
      each v of range 0 (Z.min 50 (size net)), each a of range 1 (top L + 1),
      [neg (uses L v a) :: map (fun u => uses L u (a - 1)) (only_if (a <=? v) (range 0 v))]
  | Mirror =>
      each a of range 0 (top L + 1),
      let x := below (first_channel L 0) a in
      let y := below (last_channel net L 0) (top L - a + 1) in
      [if literal_eq_dec x y then [x] else [x; y]]
  | Unordered => []
  end.

Definition in_order (P : plan) v :=
  forall a, In a (P v) -> 0 < a -> a <= v /\ exists u, 0 <= u < v /\ In (a - 1) (P u).

Definition ordered net top (P : plan) r :=
  match r with
  | Twins twins =>
    (forall v, In v twins -> leads P v) /\ (shiftable net = true -> exists v, In 0 (P v))
  | Colouring => forall v, is_cell net v -> in_order P v
  | Mirror => exists a, In a (P 0) /\ forall b, In b (P 0) -> a + b <= top
  | Unordered => True
  end.

Lemma shiftable_inv net :
  shiftable net = true -> tied net = false /\ objective net <> Dropped /\ objective net <> Changes.
Proof. unfold shiftable, by_loss. now destruct (tied net), (objective net). Qed.

Theorem symmetry_sat net L P total r :
  laid net L P total -> applies net r = true -> ordered net (top L) P r ->
  sat (meaning net L P total) (symmetry_clauses net L r).
Proof.
  intros M A O. pose proof (laid_uses _ _ _ _ M) as U.
  destruct r as [twins| | |]; [| | |easy]; simpl in A, O.
  - destruct O as [O Z]. apply sat_app.
    + apply sat_each. intros v H. destruct (exchanged net twins v P M A H M) as (C & D & _).
      apply (above_sat _ _ _ _ _ _ (laid_first _ _ _ _ M D) (laid_first _ _ _ _ M C)).
      pose proof (has_demand _ M _ C). pose proof (has_demand _ M _ D).
      destruct (laid_cases _ _ _ _ M (k := 0) D) as [[_ B]|(_ & E & ?)]; [lia|..].
      * destruct (O v H _ B) as (a & ?%(laid_between _ _ _ _ M) & ?).
        destruct (aims_spec net Dropped) as [|N]; [lia|].
        pose proof (between_kept M (proj1 (laid_ends _ _ _ _ M N C)) B). lia.
      * destruct (aims_spec net Dropped); [|easy]. destruct (laid_widest _ _ _ _ M) as [? _].
        destruct (laid_cases _ _ _ _ M (k := 0) C)
          as [[_ B%(laid_values _ _ _ _ M)%(laid_top _ _ _ _ M)]|[? _]];
          auto; try lia.
        destruct (laid_unserved _ _ _ _ M v 0 C) as (_ & -> & _); unfold unserved; lia.
    + apply sat_if. intros [v H]%Z. clauses. apply existsb_exists. exists (uses L v 0).
      rewrite U, mem_in.
      split; auto. eapply (in_map (fun v => uses L v 0)), in_cells, (only_cells _ _ M), H.
  - apply sat_each. intros v C%in_range. apply sat_each. intros a B%in_range. clauses.
    cbn [existsb].
    rewrite neg_true, U. destruct (mem_spec a (P v)) as [H|]; auto.
    destruct (O v (only_cells _ _ M _ _ H) a H) as (Le%Z.leb_le & u & I%in_range & Hu); [lia|].
    rewrite Le.
    apply existsb_exists. exists (uses L u (a - 1)). rewrite U, mem_in. split; auto.
    now apply (in_map (fun u => uses L u (a - 1))).
  - apply sat_each. intros a _. cbv zeta. set (x := below _ a). set (y := below _ _).
    enough (E : existsb (is_true (meaning net L P total)) [x; y] = true)
      by (clauses; destruct literal_eq_dec as [<-|]; auto; simpl in *; lia).
    pose proof (has_cell _ M) as C. apply shiftable_inv in A as (_ & N & _).
    destruct O as (b & ?%(laid_between _ _ _ _ M) & O).
    specialize (O _ (proj2 (laid_ends _ _ _ _ M N C))).
    unfold x, y, first_channel, last_channel. cbn [existsb].
    rewrite (reads_below _ (laid_first _ _ _ _ M C)), (reads_below _ (laid_last _ _ _ _ M C)). lia.
Qed.

(** A plan that the formula has to admit: it lies in the window, and keeps any
    [limit] on its value. *)
Record good net low high limit P : Prop := {
  good_valid :> valid net P;
  good_window : lies_in P low high;
  good_value : forall B, limit = Some B -> value net P <= B }.

Section Shiftable.
  Context (net : instance) (top : Z) (limit : option Z) (R : proper net) (S : shiftable net = true).
  Context (Count : by_extent net = true -> limit = None).
  Notation good := (good net 0 top limit).

  Lemma free_cell v : is_cell net v -> band (net v) = None /\ presets (net v) = [].
  Proof. apply untied, shiftable_inv, S. Qed.

  Lemma good_image f P :
    good P -> (forall v a, In a (P v) -> 0 <= f a <= top) -> valid net (image f P) ->
    good (image f P).
  Proof.
    intros G I V. split; auto; [intros v ? (a & <- & ?)%in_map_iff; eauto|]. intros B E.
    rewrite <- (good_value _ _ _ _ _ G B E). apply image_count; auto; try apply R.
    - destruct (by_extent net); auto. now rewrite Count in E.
    - intros v C. rewrite (wf_no_old _ R); auto. now apply shiftable_inv.
  Qed.

  Lemma good_rigid f t P : good P -> (forall a, f a = a - t) \/ (forall a, f a = t - a) ->
    (forall v a, In a (P v) -> 0 <= f a <= top) -> good (image f P).
  Proof.
    intros G F I. apply good_image; auto. apply (rigid_valid net P f t R G); auto.
    - intros v a H. eapply free_cell, (only_cells _ _ G), H.
    - apply free_cell.
    - apply I.
  Qed.

  Lemma from_zero P : good P -> exists Q, good Q /\ exists v, In 0 (Q v).
  Proof.
    intros G. destruct (extremes G R) as [[u U] _]; [now apply shiftable_inv|].
    exists (grounded net P). split.
    - apply good_rigid with (t := lowest (channels net P)); auto. intros v a H.
      pose proof (in_extent G H). apply (good_window _ _ _ _ _ G) in H, U. lia.
    - exists u. apply in_map_iff. eexists. split; [apply Z.sub_diag|exact U].
  Qed.

  Lemma leaning P : good P -> exists Q, good Q /\ ordered net top Q Mirror.
  Proof.
    intros G. destruct (served (v := 0) G R) as [x N%not_nil]; [now apply shiftable_inv|apply R|].
    destruct (Z_le_dec (lowest (P 0) + highest (P 0)) top).
    - exists P. split; auto. exists (lowest (P 0)). split; [now apply lowest_in|].
      intros b ?%highest_ge. lia.
    - exists (image (Z.sub top) P). split.
      + apply good_rigid with (t := top); auto. intros v a ?%(good_window _ _ _ _ _ G). lia.
      + exists (top - highest (P 0)). split; [now apply in_map, highest_in|].
        intros ? (b & <- & ?%lowest_le)%in_map_iff. lia.
  Qed.

  Context (Plain : plain_colouring net = true).

  Lemma recoloured f P :
    good P -> (forall a b, f a = f b -> a = b) -> (forall a, 0 <= a <= top -> 0 <= f a <= top) ->
    good (image f P) /\ forall v a b, In a (P v) -> In b (P v) -> a = b.
  Proof.
    intros G F I. apply andb_prop in Plain
      as [[[D%empty_nil E%empty_nil]%andb_prop One]%andb_prop Sep].
    pose proof (good_window _ _ _ _ _ G) as Win.
    assert (U : forall v a b, In a (P v) -> In b (P v) -> a = b).
    { intros v a b H. pose proof (only_cells _ _ G _ _ H) as C. apply len_one; auto.
      rewrite (within_demand _ _ G _ C). apply (all_cells One) in C. lia. }
    split; auto. apply good_image; eauto.
    apply (image_valid net); rewrite ?D, ?E; try easy; try apply G.
    - intros v a [B _]%(only_cells _ _ G)%free_cell. unfold allowed. now rewrite B.
    - now intros v [_ ->]%free_cell.
    - now intros v a _ ?%Win%I.
    - intros v a b ? ? []. eauto.
    - intros u v c a b H Ha Hb. pose proof (separations_kept _ _ G _ _ _ _ _ H Ha Hb).
      apply (all_in Sep) in H. specialize (F a b). lia.
  Qed.

  (** The first k cells use just the channels below some m, and bring them into use in order. *)
  Lemma colours_in_order P : good P -> forall k, 0 <= k -> exists Q m, good Q /\ 0 <= m <= k /\
    (forall v, 0 <= v < k -> in_order Q v /\ forall a, In a (Q v) -> a < m) /\
    forall a, 0 <= a < m -> exists u, 0 <= u < k /\ In a (Q u).
  Proof.
    intros G. apply natlike_ind; [exists P, 0; split; [easy|]; repeat split; lia|].
    clear P G. intros k K (P & m & G & Hm & Old & All). unfold Z.succ.
    assert (Step : forall Q n, good Q -> (forall v a, 0 <= v < k -> In a (Q v) <-> In a (P v)) ->
      (forall a, In a (Q k) -> a < n) -> n = m \/ n = m + 1 /\ In m (Q k) ->
        exists Q m, good Q /\ 0 <= m <= k + 1 /\
      (forall v, 0 <= v < k + 1 -> in_order Q v /\ forall a, In a (Q v) -> a < m) /\
      forall a, 0 <= a < m -> exists u, 0 <= u < k + 1 /\ In a (Q u)).
    { intros Q n GQ E New N. exists Q, n. split; auto. split; [lia|]. split.
      - intros v C. destruct (Z.eq_dec v k) as [->|].
        + split; auto. intros a H%New ?. split; [lia|].
          destruct (All (a - 1)) as (u & ? & ?); [lia|].
          exists u. now rewrite E.
        + destruct (Old v) as [O B]; [lia|]. split; [|intros a H%E%B; lia].
          intros a H%E Pos; [|lia]. destruct (O a H Pos) as (? & u & ? & ?). split; auto. exists u.
          rewrite E by lia. auto.
      - intros a A. destruct (Z_lt_dec a m).
        + destruct (All a) as (u & ? & ?); [lia|]. exists u. rewrite E by lia. split; auto. lia.
        + destruct N as [|[? H]]; [lia|]. exists k. replace a with m by lia. split; auto. lia. }
    destruct (find (fun c => m <=? c) (P k)) as [c|] eqn:F.
    - apply find_some in F as [H C%Z.leb_le]. pose proof (good_window _ _ _ _ _ G _ _ H) as Top.
      set (f a := if a =? c then m else if a =? m then c else a).
      destruct (recoloured f P G) as [G' U]; [intros a b; unfold f; clear; cases; lia|
        intros a; unfold f; clear - Top C Hm; cases; lia|].
      assert (Fc : f c = m) by (unfold f; now rewrite Z.eqb_refl).
      apply (Step _ (m + 1) G').
      + intros v a V. unfold image. rewrite (map_ext_in f (fun a => a)), map_id; [easy|].
        intros b B%(Old v V). unfold f. clear - B C. cases; lia.
      + intros ? (a & <- & A)%in_map_iff. rewrite (U _ _ _ A H). lia.
      + right. split; auto. rewrite <- Fc. now apply in_map.
    - apply (Step P m); auto; [easy|]. intros a ?%(find_none _ _ F). lia.
  Qed.
End Shiftable.

Theorem normal_form net top low high limit r P : proper net -> 0 <= low -> applies net r = true ->
  (shiftable net = true -> low = 0 /\ high = top /\ (by_extent net = true -> limit = None)) ->
  good net low high limit P -> exists Q, good net low high limit Q /\ ordered net top Q r.
Proof.
  intros R Low A S G. destruct r as [twins| | |]; simpl in A; [| | |now exists P].
  - assert (exists Q, good net low high limit Q /\ (shiftable net = true -> exists v, In 0 (Q v)))
      as (Q & [V I B] & Z).
    { destruct (shiftable net) eqn:E; [|now exists P]. destruct S as (-> & -> & C); auto.
      destruct (from_zero net top limit R E C P G) as (Q & ? & ?). eauto. }
    destruct (twins_in_order net twins high Q R A V) as (Q' & V' & Same & L & O); [intros v a ?%I;
      lia|].
    exists Q'. split; split; auto.
    + intros v a H. destruct (proj2 (Same a)) as [u ?]; eauto.
    + intros b ?%B. lia.
    + now intros ?%Z%Same.
  - apply andb_prop in A as [E Plain]. destruct (S E) as (-> & -> & C).
    destruct (colours_in_order net top limit R E C Plain P G (size net)) as (Q & m & ? & _ & O & _).
    + destruct (has_cell _ R). lia.
    + exists Q. split; auto. intros v. apply O.
  - destruct (S A) as (-> & -> & C). eapply leaning; eauto.
Qed.
