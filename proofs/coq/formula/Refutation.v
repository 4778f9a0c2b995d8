(** The whole formula, in the order of docs/certificates.md, and what its refutation proves. *)

From Capverify Require Export Counter Freeing Horizon Products Symmetry.

Record refutation :=
  { beyond : option Z; twins : option (list Z); free : bool; lrat : unit -> lines }.

(** The variables and clauses. [slide] is the span within the window, and
    [limit] the count allowed. *)
Definition formula (net : instance) L (slide limit : option Z) r :=
  let large := large_groups net L in
  let window := option_map (fun B => (ladder_over Low (all_values net L), B)) slide in
  let counter := option_map (counted net L) limit in
  (cell_atoms net L
   ++ match window with Some (low, _) => ladder_atoms low | None => [] end
   ++ (each (n, g, D) of large, group_atoms net L n g D)
   ++ match counter with Some all => counter_atoms net L all | None => [] end,
   rule_clauses net L
   ++ (each (n, g, D) of large, group_clauses net L n g D)
   ++ match window with Some (low, B) => window_clauses net L low B | None => [] end
   ++ match counter with Some all => counter_clauses net L all | None => [] end
   ++ symmetry_clauses net L r).

(** No plan from [low] to [high] keeps within [slide] or [limit]. *)
Definition ruled_out numbering (net : instance) top low high slide limit r proof :=
  well_formed net && demanding net && applies net r &&
  let (atoms, clauses) := formula net (lay_out net top low high) slide limit r in
  refuted numbering atoms clauses (lrat proof tt).

Lemma ruled_out_ok numbering net top low high slide limit r proof P :
  ruled_out numbering net top low high slide limit r proof = true -> 0 <= low ->
  (slide = None /\ low = 0 /\ high = top /\ (by_extent net = true -> limit = None)) \/
  (limit = None /\ objective net = Span /\ tied net = true) ->
  ~ good net low high (if given slide then slide else limit) P.
Proof.
  intros [[R%demanding_proper A]%andb_prop H]%andb_prop Low Kind G.
  apply (normal_form net top _ _ _ r) in G as (Q & [V I B] & O); auto; cycle 1.
  { intros [T _]%shiftable_inv. destruct Kind as [(-> & ?)|(_ & _ & ?)]; [easy|congruence]. }
  set (L := lay_out net top low high) in *.
  assert (M : forall total, laid net L Q total).
  { intros. apply lay_out_laid; auto. destruct Kind as [(_ & _ & ? & _)|(_ & ? & _)]; congruence. }
  unfold formula in H. rewrite (refuted_ok (meaning net L Q (running net L Q))) in H; try easy.
  apply sat_app; [now apply rules_sat|]. apply sat_app; [now apply products_sat|].
  apply sat_app; [|apply sat_app; [|now apply symmetry_sat]].
  - destruct slide as [b|]; [|easy]. destruct Kind as [[[=] _]|(_ & E & _)].
    specialize (B b eq_refl). unfold value in B. rewrite E in B. apply window_sat; auto. congruence.
  - destruct limit as [b|]; [|easy]. destruct Kind as [(-> & _ & _ & E)|[[=] _]].
    apply counter_sat; auto. destruct (by_extent net); auto. now discriminate E.
Qed.

Definition no_plan_within numbering (net : instance) bound proof :=
  let r := rule_for net (twins proof) in
  let anywhere limit :=
    let top :=
      horizon net in
      applies net r && ruled_out numbering (ungrouped net) top 0 top None limit r proof in
  match bound with
  | None => anywhere None
  | Some B =>
      if negb (by_extent net) then anywhere (Some B)
      else if aims net Span && tied net then
        let lists := held net (fun l => [l]) in
        let low := highest (0 :: map (fun l => lowest l - B) lists) in
        let high := if empty lists then B else lowest (map (fun l => highest l + B) lists) in
        ruled_out numbering net B low high (Some B) None r proof
      else ruled_out numbering net B 0 B None None r proof
  end.

Lemma ruled_out_proper {numbering net top low high slide limit r proof} :
  ruled_out numbering net top low high slide limit r proof = true -> proper net.
Proof. now intros [[?%demanding_proper _]%andb_prop _]%andb_prop. Qed.

Lemma loose_grounded net P : wf net -> valid net P -> tied net = false ->
  valid net (grounded net P) /\ lies_in (grounded net P) 0 (span net P).
Proof. intros W V T. apply grounded_ok; auto; intros; apply (untied T); eauto using only_cells. Qed.

Lemma anywhere_ok numbering net limit r proof P : valid net P ->
  (forall B, limit = Some B -> by_extent net = false /\ value net P <= B) ->
  ruled_out numbering (ungrouped net) (horizon net) 0 (horizon net) None limit r proof <> true.
Proof.
  intros V%ungrouped_valid B H. pose proof (ruled_out_proper H) as R.
  assert (exists Q, valid (ungrouped net) Q /\ (forall v a, In a (Q v) -> 0 <= a) /\
          (by_extent net = false -> Q = P)) as (Q & VQ & N & E).
  { destruct (negb (aims (ungrouped net) Span) || tied (ungrouped net)) eqn:A.
    - apply anchored_iff in A. eauto 6 using not_negative.
    - apply orb_false_elim in A as [O T]. destruct (loose_grounded _ P R V T) as [? I]. eexists.
      split; eauto.
      split; [apply I|]. unfold by_extent.
      destruct (aims_spec (ungrouped net) Span) as [X|]; [|easy].
      simpl in X. now rewrite X. }
  destruct (below_horizon _ Q R VQ N) as (Q' & V' & I & L).
  { now intros ? v (g & <- & _)%in_map_iff [_ ?]%filter_In. }
  apply ruled_out_ok with (P := Q') in H; [|easy|].
  - apply H. split; auto. intros b [X ?]%B. rewrite (L X), (E X). easy.
  - left. repeat split. intros X. destruct limit as [b|]; auto. destruct (B b eq_refl) as [Y _].
    change (by_extent net = true) in X. congruence.
Qed.

Lemma no_plan_within_ok numbering net bound proof :
  no_plan_within numbering net bound proof = true ->
  is_bound net (option_map (fun B => B + 1) bound).
Proof.
  unfold no_plan_within. intros H P V. destruct bound as [B|]; simpl.
  2: { apply andb_prop in H as [_ H]. revert H. now apply anywhere_ok with (P := P). }
  apply Z.nlt_ge. intros L. destruct (by_extent net) eqn:E; simpl in H.
  2: { apply andb_prop in H as [_ H]. revert H. apply anywhere_ok with (P := P); auto.
       intros ? [= <-]. split; auto. lia. }
  assert (O : objective net <> Dropped) by (unfold by_extent in E; now destruct (objective net)).
  destruct (aims net Span && tied net) eqn:A; pose proof (ruled_out_proper H) as R.
  - pose proof (span_le_value V R E) as S. unfold span in S. set (lists := held _ _) in *.
    assert (M :
      forall l, In l lists ->
      lowest l <= highest (channels net P) /\ lowest (channels net P) <= highest l).
    { intros l I. apply (held_meets net P _ l R O V) in I; [easy|]. now intros ? ? [<-|[]] ?. }
    apply andb_prop in A as [A T]. destruct (aims_spec net Span) as [Obj|]; [|easy].
    change (fold_right Z.max 0 ?l) with (highest (0 :: l)) in H.
    apply ruled_out_ok with (P := P) in H; auto; [|apply highest_ge; now left].
    apply H. split; auto; [|intros ? [= <-]; lia]. intros v a I. pose proof (in_extent V I). split.
    + destruct (highest_in (0 :: map (fun l => lowest l - B) lists))
        as [<-|(l & <- & ?%M)%in_map_iff]; [easy| |lia].
      apply (not_negative _ _ V v); auto. apply anchored_iff. rewrite T. apply orb_true_r.
    + assert (N : lists <> []).
      { apply existsb_exists in T as (u & C & T).
        destruct (served V R O (proj1 (in_cells _ _) C)) as [b Hb].
        apply orb_prop in T as [T|T];
          [apply (@not_nil _ (band_list (net u)))|apply (@not_nil _ (presets (net u)))];
          apply filter_In; (split; [apply in_flat_map; exists u; simpl; auto|auto]).
        apply (in_band V Hb) in T. now destruct (band_list (net u)). }
      replace (empty lists) with false by now destruct lists.
      assert (X : map (fun l => highest l + B) lists <> []) by now destruct lists.
      apply lowest_in, in_map_iff in X as (l & <- & ?%M). lia.
  - assert (exists Q, valid net Q /\ lies_in Q 0 B) as (Q & ? & ?).
    { unfold value, by_extent, aims in *. destruct (objective net) eqn:Obj; try easy; simpl in A.
      - destruct (loose_grounded _ P R V A) as [? I]. eexists. split; eauto. intros v a ?%I. lia.
      - exists P. split; auto. intros v a I. pose proof (in_extent V I).
        apply (not_negative _ _ V) in I; [lia|]. left. congruence. }
    apply ruled_out_ok with (P := Q) in H; auto; [|easy]. now apply H.
Qed.

Definition bound_by_refutation numbering (net : instance) proof :=
  let bound := beyond proof in
  require match bound with Some B => 0 <=? B | None => true end &&
    if negb (free proof) then no_plan_within numbering net bound proof
    else if aims net Distinct && given bound
    then no_plan_within numbering (coloured net) (option_map (fun B => B - 1) bound) proof
    else no_plan_within numbering (freed net) bound proof;
  Some (option_map (fun B => B + 1) bound).

Theorem bound_by_refutation_ok numbering net proof b :
  proper net -> bound_by_refutation numbering net proof = Some b -> is_bound net b.
Proof.
  unfold bound_by_refutation. intros R H. pass H as N. injection H as <-.
  apply andb_prop in N as [_ N].
  destruct (free proof); [destruct (_ && _) eqn:E|]; simpl in N; apply no_plan_within_ok in N; auto.
  - destruct (aims_spec net Distinct) as [O|], (beyond proof); try easy. intros P V.
    destruct (coloured_ok net P R O V) as (Q & ?%N & ?). simpl in *. lia.
  - intros P [V F]%freed_ok. rewrite <- F. now apply N.
Qed.
