(** Lemma 11: what prices in a band prove. *)

From Capverify Require Export Fillings Subnetwork.

Record band_proof := {
  band_cap : Z; band_cosite : list Z; band_scale : Z; band_prices : list Z; band_search : bool }.

Definition without (l m : list Z) := filter (fun a => negb (mem a m)) l.
Definition unset (net : instance) (P : plan) : plan := fun v => without (P v) (presets (net v)).
Definition wanted c := Z.max 0 (demand c - len (presets c)).
Definition at_stake c := without (old c) (presets c).
Definition free_band (net : instance) bars v := let c := net v in
  filter (fun a =>
    forallb (fun p => cosite c <=? Z.abs (a - p)) (presets c)) (clear bars v (band_list c)).
Definition earning (net : instance) q (p : Z -> Z) v a :=
  if mem a (old (net v)) then p v + q * weight (net v) else p v.

Definition bound_in_band (explore : Z -> (Z -> Z -> Z) -> graph * relaxation) (net :
  instance) proof :=
  let n := size net in let all := cells net in
  let q := band_scale proof in let p := indexed (band_prices proof) in
  require forallb (banded net) all && (len (band_prices proof) =? n) && scale_fits net q p;
  do c <- lowered net (band_cap proof) (band_cosite proof);
  let (G, relax) := explore n c in
  let keys := range 0 (states G) in
  let moves := memo n (moves_of keys G) in
  let longest := highest (flat_map (fun v => map (c v) all) all) in
  require graph_holds all keys c G longest moves;
  let free := memo n (free_band net (barred net (fun _ => true))) in
  let may_use := memo n (fun v => member (free v)) in
  do stages <- pass all keys G longest moves relax may_use (earning net q p) (band_search proof)
                 (set_of (flat_map free all));
  let worth := sum (fun v => p v * wanted (net v)) all in
  if band_search proof then
    let at_place := memo (n + 1) (place (fun v => wanted (net v))) in
    let start := [Build_node 0 (sum (fun v => at_place v * wanted (net v)) all) worth] in
    require negb (by_loss net) && none_serves all G longest may_use at_place p stages start;
      Some None
  else
    let stake := q * sum (fun v => weight (net v) * len (at_stake (net v))) all in
    let shortfall := worth + stake - match stages with [] => 0 | (_, best) :: _ => best 0 end in
    if negb (aims net Dropped) && (stake <? shortfall) then Some None else
    require by_loss net; Some (Some (Z.max 0 (ceil_div shortfall q))).

Lemma in_without a l m : In a (without l m) <-> In a l /\ ~ In a m.
Proof. unfold without. rewrite filter_In. destruct (mem_spec a m); simpl; intuition congruence. Qed.

(** Two lists without repeats have as many entries in common, whichever is counted. *)
Lemma common_sym l m : NoDup l -> NoDup m ->
  sum (fun a => if mem a m then 1 else 0) l = sum (fun a => if mem a l then 1 else 0) m.
Proof.
  intros. rewrite <- !len_filter. apply Z.le_antisymm; apply len_incl; auto using NoDup_filter;
    intros a; rewrite !filter_In, !mem_in; tauto.
Qed.

Lemma len_without l m : len (without l m) = len l - sum (fun a => if mem a m then 1 else 0) l.
Proof.
  unfold without. rewrite len_filter, len_sum. induction l; simpl; [easy|].
  destruct (mem a m); simpl; lia.
Qed.

Section Plan.
  Context (net : instance) (W : wf net) (P : plan) (V : valid net P).
  Let filling := pairs net (unset net P).

  Lemma unset_len v : is_cell net v -> len (unset net P v) = wanted (net v) - dropped net P v.
  Proof.
    intros C. pose proof (len_nonneg (unset net P v)) as N. pose proof (dropped_nonneg V C) as D.
    unfold unset, wanted, dropped in *.
    rewrite len_without, common_sym in * by (apply V || now apply W).
    rewrite (sum_ext _ (fun _ => 1)), <- len_sum in * by (intros a H;
      now rewrite (proj2 (mem_in _ _)) by now apply V).
    lia.
  Qed.

  Lemma filling_worth f : code f filling =
    sum (fun v => f v * wanted (net v)) (cells net) - sum (fun v =>
      f v * dropped net P v) (cells net).
  Proof.
    unfold code, filling. rewrite sum_pairs. apply Z.add_move_r. rewrite <- sum_add.
    apply sum_ext. intros v C%in_cells. rewrite unset_len by auto. ring.
  Qed.

  Lemma none_dropped f :
    objective net <> Dropped -> sum (fun v => f v * dropped net P v) (cells net) = 0.
  Proof.
    intros O. apply sum_zero. intros v C%in_cells. unfold dropped. rewrite (demand_met _ _ V); auto.
    lia.
  Qed.

  (** [bonus] is the weight of the old channels that the filling keeps. *)
  Lemma filling_earns q p :
    exists bonus, earned (earning net q p) filling = code p filling + q * bonus /\ 0 <= bonus /\
    sum (fun v => weight (net v) * len (at_stake (net v))) (cells net) - bonus
      <= if aims net Changes then value net P else 0.
  Proof.
    set (k v := sum (fun a => if mem a (old (net v)) then 1 else 0) (unset net P v)).
    assert (K : forall v, 0 <= k v) by (intros; apply sum_nonneg; intros; now cases).
    exists (sum (fun v => weight (net v) * k v) (cells net)). repeat split.
    - unfold earned, code, filling, pairs. rewrite !sum_flat_map, <- sum_scale, <- sum_add.
      apply sum_ext. intros v _. unfold k. rewrite !sum_map, <- !sum_scale, <- sum_add.
      apply sum_ext. intros a _. unfold earning. simpl. cases; ring.
    - apply sum_nonneg. intros v C%in_cells. apply Z.mul_nonneg_nonneg; auto. now apply W.
    - apply Z.le_sub_le_add_r. unfold value. destruct (aims_spec net Changes) as [->|O].
      + rewrite <- sum_add. apply sum_le. intros v C%in_cells. rewrite <- Z.mul_add_distr_l.
        apply Z.mul_le_mono_nonneg_l; [now apply W|]. unfold k, changed, at_stake, without.
        rewrite common_sym, !len_filter, <- sum_add; [|apply NoDup_filter, V|now apply W].
        apply sum_le. intros a _. pose proof (in_without a (P v) (presets (net v))). unfold unset.
        destruct (mem_spec a (presets (net v))), (mem_spec a (P v)),
          (mem_spec a (without (P v) (presets (net v)))); simpl; try easy; tauto.
      + apply sum_le. intros v C%in_cells. unfold at_stake. rewrite (wf_no_old _ W) by auto.
        apply Z.mul_le_mono_nonneg_l; [now apply W|apply K].
  Qed.

  Lemma filling_free t : forallb (banded net) (cells net) = true -> In t filling ->
    In (fst t) (cells net) /\ In (snd t) (free_band net (barred net (fun _ => true)) (fst t)).
  Proof.
    intros B [C [H N]%in_without]%in_pairs. split; [now apply in_cells|]. apply filter_In. split.
    - apply (in_clear _ P); auto. exact (in_band V H (all_cells B C)).
    - apply forallb_forall. intros p I.
      apply Z.leb_le, (cosite_kept _ _ V); auto; [now apply V|congruence].
  Qed.
End Plan.

Theorem bound_in_band_ok explore net proof b :
  proper net -> bound_in_band explore net proof = Some b -> is_bound net b.
Proof.
  unfold bound_in_band. intros R H P V. pass H as E. pass H as c L.
  destruct (explore _ _) as [G relax].
  pass H as Holds. pass H as stages Pass. apply andb_prop in E as [[B _]%andb_prop Scale].
  set (q := band_scale proof) in *. set (p := indexed (band_prices proof)) in *.
  set (free := memo _ (free_band _ _)) in *. set (may_use := memo _ (fun v => member _)) in *.
  set (filling := pairs net (unset net P)). set (channels := set_of _) in *.
  assert (Q : 1 <= q) by now apply andb_prop in Scale as [?%Z.leb_le _].
  assert (K : keeps c filling).
  { intros x y [? [? _]%in_without]%in_pairs [? [? _]%in_without]%in_pairs.
    apply (lowered_kept _ _ _ _ _ L V); now apply in_pairs. }
  assert (F : forall t, In t filling -> In (fst t) (cells net) /\ may_use (fst t) (snd t) = true).
  { intros t T. unfold may_use, free. rewrite memo_eq, member_mem, memo_eq, mem_in.
    now apply (filling_free _ R P). }
  assert (O : on channels filling).
  { intros t T. apply in_set_of, in_flat_map. exists (fst t). unfold free. rewrite memo_eq.
    now apply (filling_free _ R P). }
  assert (I : increasing channels) by apply set_of_increasing. clearbody channels.
  assert (Start : remains (range 0 (states G)) G filling (hd 0 channels) 0 filling).
  { eapply remains_start; eauto; [apply pairs_nodup; intros; apply NoDup_filter, V|].
    destruct channels; [now intros t ?%O|]. eapply lowest_of; eauto. }
  eapply pass_caps with (filling := filling) in Pass as [Cap Kept]; eauto using memo_eq.
  destruct (band_search proof).
  - pass H as N. apply andb_prop in N as [Obj N]. destruct (Kept eq_refl) as [<- Caps]. exfalso.
    assert (D : objective net <> Dropped) by (unfold by_loss in Obj; now destruct (objective net)).
    revert N. apply not_true_iff_false.
    eapply none_serves_ok with (filling := filling) (l := filling) (keys := range 0 (states G))
      (moves := memo (size net) (moves_of (range 0 (states G)) G)); eauto using memo_eq.
    + intros t [C _]%in_pairs. destruct (wf_numbers _ R _ C) as (_ & _ & X). unfold earning.
      cases; clear - X Q; nia.
    + intros l v x N Sub. apply (digit_open (size net) (fun v => wanted (net v)));
        [apply memo_eq|..].
      * now intros t [C _]%Sub%in_pairs.
      * intros u C. rewrite (tally_incl _ _ _ N Sub). unfold filling.
        rewrite tally_pairs, unset_len by (auto; apply R).
        pose proof (dropped_nonneg V C) as X. clear - X. lia.
    + exists 0. split; [exact Start|]. eexists. split; [now left|]. unfold filling.
      rewrite !filling_worth, !none_dropped, !Z.sub_0_r by (auto; apply R). now simpl.
    + now destruct stages.
  - set (most := match stages with [] => 0 | _ => _ end) in H.
    assert (M : earned (earning net q p) filling <= most).
    { destruct channels, stages as [|[]]; try easy; [|now apply Cap].
      destruct filling as [|t]; [easy|]. destruct (O t). now left. }
    destruct (filling_earns net R P V q p) as (bonus & E & N & X). fold filling in E.
    rewrite E in M. unfold filling in M. rewrite filling_worth in M by (auto; apply R).
    pose proof (dropped_worth _ _ _ _ Scale V) as D. pose proof (value_nonneg V R) as Z.
    apply (Z.mul_le_mono_nonneg_l _ _ q) in X; [|clear - Q; lia]. clearbody most.
    clear - H M N X D Z Q. assert (0 <= q * bonus) by nia. unfold aims, by_loss in *.
    destruct (objective net); simpl in *; try destruct (_ <? _) eqn:?; try easy; injection H as <-;
      try lia;
      apply Z.max_lub; auto; apply ceil_div_le; lia.
Qed.
