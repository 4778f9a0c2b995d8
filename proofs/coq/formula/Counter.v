(** Lemma 8 for clauses 6: counting what is dropped, changed or in use. *)

From Capverify Require Export Rules.

(** Each cost, as a literal and a weight, with the ladders of the totals before and after it. *)
Fixpoint totals limit n before (costs : list (literal * Z)) :=
  match costs with
  | [] => []
  | (x, y) :: rest =>
      let sums :=
        rungs before ++ filter (fun s => s <=? limit) (map (fun s => s + y) (rungs before)) in
      let after := ladder_over (Total (n + 1)) sums in
      (x, y, before, after) :: totals limit (n + 1) after rest
  end.

Definition total_clauses (all : list (literal * Z * ladder * ladder)) :=
  each (x, y, before, after) of all,
  steps after ++ each t of rungs before,
  [[below before t; at_least after t]; [neg x; below before t; at_least after (t + y)]].

Definition paid truth (cost : literal * Z) := if is_true truth (fst cost) then snd cost else 0.

Lemma totals_sat truth limit all : truth Yes = true ->
  (forall n a, truth (AtLeast (Total n) a) = (a <=? sum (paid truth) (firstn (Z.to_nat n) all))) ->
  (forall c, In c all -> 0 <= snd c) -> sum (paid truth) all <= limit ->
  forall rest done before, all = done ++ rest ->
  reads truth before (sum (paid truth) done) -> In (sum (paid truth) done) (rungs before) ->
  sat truth (total_clauses (totals limit (len done) before rest)).
Proof.
  intros Y T N B. induction rest as [|[x y] rest IH]; [easy|]. intros done before E R I.
  cbn [totals total_clauses flat_map]. set (sums := rungs before ++ _).
  replace (len done + 1) with (len (done ++ [(x, y)])) by (unfold len; rewrite app_length; simpl;
    lia).
  change (all = done ++ [(x, y)] ++ rest) in E. rewrite app_assoc in E.
  assert (S :
    sum (paid truth) (done ++ [(x, y)]) = sum (paid truth) done + if is_true truth x then y else 0)
    by (rewrite sum_app; unfold paid at 2; simpl; lia).
  assert (Ny : 0 <= y) by (apply (N (x, y)); rewrite E; auto with datatypes).
  set (done' := done ++ [(x, y)]) in *.
  assert (I' : In (sum (paid truth) done') sums).
  { assert (0 <= sum (paid truth) rest).
    { apply sum_nonneg. intros c H. unfold paid. cases; [|easy]. apply N. rewrite E.
      auto with datatypes. }
    rewrite E, sum_app in B. rewrite S in *. apply in_or_app.
    destruct (is_true truth x); [right|left; now rewrite Z.add_0_r].
    apply filter_In. split; [now apply (in_map (fun s => s + y))|lia]. }
  assert (R' : reads truth (ladder_over (Total (len done')) sums) (sum (paid truth) done')).
  { apply ladder_reads; auto. intros a. unfold len.
    now rewrite T, Nat2Z.id, E, firstn_app, firstn_all, Nat.sub_diag, app_nil_r. }
  apply sat_app; [|apply IH; auto; now apply in_set_of].
  apply sat_app; [exact (steps_sat _ _ _ R')|]. clauses; cbn [existsb];
    rewrite ?neg_true, (reads_below _ R), (reads_at_least _ _ _ R'), S; clear - Ny; cases; lia.
Qed.

Section Counter.
  Context (net : instance) (L : layout).

  Definition costs := filter (fun c => 0 <? snd c)
    match objective net with
    | Distinct => map (fun a => (Is (InUse a), 1)) (all_values net L)
    | Dropped => each v of cells net, map (fun k =>
        (at_least (channel L v k) (unserved net (top L) (widest L) v k),
          weight (net v))) (positions net v)
    | _ => each v of cells net, map (fun a => (neg (uses L v a), weight (net v))) (old (net v))
    end.

  Definition counted limit := totals limit 0 (ladder_over (Total 0) [0]) costs.
  Definition counter_atoms (all : list (literal * Z * ladder * ladder)) :=
    (if aims net Distinct then map InUse (all_values net L) else [])
    ++ each (_, _, _, after) of all, ladder_atoms after.
  Definition counter_clauses all :=
    (each v of only_if (aims net Distinct) (cells net), each a of values L v,
      [[neg (uses L v a); Is (InUse a)]])
    ++ total_clauses all.

  Context (P : plan) (M : forall total, laid net L P total).

  (** No cost is about a total, so the totals can be defined from the costs. *)
  Definition running n := sum (paid (meaning net L P (fun _ => 0))) (firstn (Z.to_nat n) costs).

  Lemma costs_fixed t u c : In c costs -> paid (meaning net L P t) c = paid (meaning net L P u) c.
  Proof.
    intros [H _]%filter_In. unfold paid. destruct (objective net);
      try (apply in_flat_map in H as (v & C%in_cells & H)); apply in_map_iff in H as (a & <- & H);
      cbn [fst];
      rewrite ?neg_true, ?(laid_uses _ _ _ _ (M _)); auto.
    apply in_range in H. now rewrite !(reads_at_least _ _ _ (laid_ladder _ _ _ _ (M _) v a C H)).
  Qed.

  Lemma costs_value t :
    by_extent net = false -> sum (paid (meaning net L P t)) costs <= value net P.
  Proof.
    specialize (M t). unfold costs, value, by_extent. rewrite sum_filter.
    destruct (objective net) eqn:O; try easy; intros _.
    - rewrite sum_map. unfold paid. simpl. rewrite <- len_filter.
      apply len_incl; [apply NoDup_filter, increasing_nodup, set_of_increasing|].
      intros a [_ ?%mem_in]%filter_In. now apply nodup_In.
    - rewrite sum_flat_map. apply sum_le. intros v C%in_cells.
      destruct (wf_numbers _ M _ C) as (_ & Co & W).
      transitivity (weight (net v) * len (filter (fun k => len (P v) <=? k) (positions net v))).
      + rewrite sum_map, len_filter, <- sum_scale. apply sum_le. intros k K%in_range. unfold paid.
        cbn [fst snd].
        rewrite (reads_at_least _ _ _ (laid_ladder _ _ _ _ M v k C K)).
        destruct (laid_cases _ _ _ _ M C K)
          as [[? H%(laid_values _ _ _ _ M)%(laid_top _ _ _ _ M)]|[? _]];
          auto; [|cases; lia].
        destruct (laid_widest _ _ _ _ M) as [? _]. unfold unserved.
        assert (0 <= k * cosite (net v)) by nia. cases; lia.
      + apply Z.mul_le_mono_nonneg_l; auto. pose proof (dropped_nonneg M C) as D.
        unfold dropped in *.
        transitivity (len (range (len (P v)) (demand (net v)))); [|rewrite range_len; lia].
        apply len_incl; [apply NoDup_filter, range_nodup|]. intros k [?%in_range ?]%filter_In.
        apply in_range. lia.
    - rewrite sum_flat_map. apply sum_le. intros v C%in_cells.
      destruct (wf_numbers _ M _ C) as (_ & _ & W).
      unfold changed. rewrite sum_map, len_filter, <- sum_scale. apply sum_le. intros a _.
      unfold paid. cbn [fst snd].
      rewrite neg_true, (laid_uses _ _ _ _ M). cases; lia.
  Qed.

  Theorem counter_sat limit : by_extent net = false -> value net P <= limit ->
    sat (meaning net L P running) (counter_clauses (counted limit)).
  Proof.
    intros E B. apply sat_app.
    - apply sat_each. intros v _. apply sat_each. intros a _. clauses. cbn [existsb].
      rewrite neg_true, (laid_uses _ _ _ _ (M _)). destruct (mem_spec a (P v)); auto. simpl.
      rewrite orb_false_r. apply mem_in, (in_channels (M running)). eauto.
    - apply totals_sat with (all := costs) (done := []); auto.
      + intros n a. simpl. f_equal. apply sum_ext. intros c H. apply costs_fixed.
        rewrite <- (firstn_skipn (Z.to_nat n)). auto with datatypes.
      + intros c [_ H]%filter_In. lia.
      + now rewrite costs_value.
      + apply ladder_reads; auto. now left.
      + apply in_set_of. now left.
  Qed.
End Counter.
