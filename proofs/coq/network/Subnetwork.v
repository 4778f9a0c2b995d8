(** Lemma 1: a bound for some of the cells is a bound for the network. *)

From Capverify Require Export Image.

Definition plus_bound k (bound : option Z) := option_map (fun L => L + k) bound.

(** * Old channels that are lost whatever the plan *)

Definition keepable c :=
  if demand c =? 0 then [] else
  match band c with Some all => filter (fun a => mem a all) (old c) | None => old c end.
Definition trimmed (net : instance) := with_cells net (fun v =>
  let c := net v in Build_cell (demand c) (cosite c) (band c) (presets c) (keepable c) (weight c)).
Definition lost (net : instance) :=
  if aims net Changes
  then sum (fun v =>
    weight (net v) * (len (old (net v)) - len (keepable (net v)))) (cells net) else 0.

Lemma trimmed_value net P : valid net P -> value net P = value (trimmed net) P + lost net.
Proof.
  intros V. unfold value, lost, aims. simpl objective. destruct (objective net); simpl;
    try (symmetry; apply Z.add_0_r); rewrite ?Z.add_0_r, <- ?sum_add; apply sum_ext;
    intros v C%in_cells; unfold dropped, changed; simpl; rewrite memo_eq; simpl; auto.
  rewrite <- Z.mul_add_distr_l. f_equal.
  assert (K :
    exists p, keepable (net v) = filter p (old (net v)) /\ forall a, In a (P v) -> p a = true).
  { unfold keepable. cases; [exists (fun _ => false)|destruct (band (net v)) eqn:B].
    - split; [now induction (old (net v))|]. apply (within_demand _ _ V) in C.
      destruct (P v) as [|x l]; [easy|]. rewrite len_cons in C. pose proof (len_nonneg l). lia.
    - eexists. split; [reflexivity|]. intros a H%(band_kept _ _ V). unfold allowed in H.
      rewrite B in H. now apply mem_in.
    - exists (fun _ => true). split; auto. induction (old (net v)); simpl; congruence. }
  destruct K as (p & -> & K). rewrite !len_filter, sum_filter, len_sum.
  induction (old (net v)) as [|a l IH]; auto. simpl.
  destruct (mem_spec a (P v)) as [H|H]; [rewrite (K _ H)|destruct (p a)]; simpl; lia.
Qed.

Lemma trimmed_bound net b : is_bound (trimmed net) b -> is_bound net (plus_bound (lost net) b).
Proof.
  intros B P V. specialize (B P (valid_recosted net P _ _ V)). rewrite (trimmed_value _ _ V).
  destruct b; simpl; lia.
Qed.

Lemma lost_bound net : wf net -> is_bound net (Some (lost net)).
Proof.
  intros W P V. rewrite (trimmed_value _ _ V). enough (0 <= value (trimmed net) P) by lia.
  unfold value. simpl objective. change (channels (trimmed net) P) with (channels net P).
  change (span (trimmed net) P) with (span net P). unfold span.
  assert (E : channels net P = [] \/ exists v, In (highest (channels net P)) (P v)).
  { rewrite <- (in_channels V). destruct (channels net P); auto. right. now apply highest_in. }
  destruct (objective net) eqn:O; try apply len_nonneg.
  - destruct E as [->|[v ?%(in_extent V)]]; simpl; lia.
  - destruct E as [->|[v H]]; [easy|]. apply (not_negative _ _ V v); auto. left. congruence.
  - apply sum_nonneg. intros v C%in_cells. unfold dropped. simpl. rewrite memo_eq.
    apply Z.mul_nonneg_nonneg; [now apply W|exact (dropped_nonneg V C)].
  - apply sum_nonneg. intros v C%in_cells. simpl. rewrite memo_eq.
    apply Z.mul_nonneg_nonneg; [now apply W|apply len_nonneg].
Qed.

(** * Clearing bands of presets *)

(** Each (v, p, c) says that cell v must keep c from channel p, a preset of one of [others]. *)
Definition barred (net : instance) (others : Z -> bool) :=
  let from u v (c : Z) := if others u then map (fun p => (v, p, c)) (presets (net u)) else [] in
  flat_map (fun '(u, v, c) => from u v c ++ from v u c) (separations net).
Definition clear (bars : list (Z * Z * Z)) v all :=
  let own := filter (fun '(u, _, _) => u =? v) bars in
  filter (fun a => forallb (fun '(_, p, c) => c <=? Z.abs (a - p)) own) all.

Lemma in_clear net P others v a all : wf net -> valid net P ->
  In a (P v) -> In a all -> In a (clear (barred net others) v all).
Proof.
  intros W V Ha H. apply filter_In. split; auto. apply forallb_forall.
  intros [[u p] c] [([[x y] d] & S & I)%in_flat_map ->%Z.eqb_eq]%filter_In.
  destruct (wf_separations _ W _ _ _ S) as (Cx & Cy & _).
  apply in_app_or in I as [I|I]; destruct (others _); try easy;
    apply in_map_iff in I as (q & [= -> -> ->] & I%(presets_kept _ _ V)); auto.
  - pose proof (separations_kept _ _ V _ _ _ _ _ S I Ha). lia.
  - pose proof (separations_kept _ _ V _ _ _ _ _ S Ha I). lia.
Qed.

(** * Keeping some cells *)

Section Restrict.
  (** New cell i < count is the old cell [origin i], and [rank] leads back. *)
  Context (net : instance) (clearing : bool) (count : Z) (origin rank : Z -> Z).

  Definition inside v := let i := rank v in (0 <=? i) && (i <? count) && (origin i =? v).
  Definition pairs_inside (pairs : list (Z * Z * Z)) :=
    sort (fun '(u, v, _) => u * count + v) (flat_map (fun '(u, v, c) =>
      if inside u && inside v then [(Z.min (rank u) (rank v), Z.max (rank u) (rank v), c)]
        else []) pairs).

  Definition restricted :=
    let bars := barred net (fun u => clearing && negb (inside u)) in
    {| objective := objective net;
       size := count;
       cell_at := memo count (fun i =>
         let v := origin i in let c := net v in
         Build_cell (demand c) (if demand c <=? 1 then 1 else cosite c)
           (option_map (clear bars v) (band c)) (presets c) (old c) (weight c));
       separations := pairs_inside (separations net);
       distances := pairs_inside (distances net);
       groups := map (fun g => Build_group (set_of (map rank (filter inside (members g))))
                                 (two_tone g) (three_tone g) (spacing g)) (groups net) |}.

  Hypothesis W : wf net.
  Hypothesis one_to_one : forall i, 0 <= i < count -> is_cell net (origin i) /\ rank (origin i) = i.
  Context (P : plan) (V : valid net P).

  Definition kept : plan := fun i => if is_cellb restricted i then P (origin i) else [].

  Lemma in_kept i a : In a (kept i) -> 0 <= i < count /\ In a (P (origin i)).
  Proof. unfold kept. now destruct (is_cellb_spec restricted i). Qed.

  Lemma kept_eq i : 0 <= i < count -> kept i = P (origin i).
  Proof. unfold kept. now destruct (is_cellb_spec restricted i). Qed.

  Lemma in_pairs_inside i j c pairs : In (i, j, c) (pairs_inside pairs) ->
    In (origin i, origin j, c) pairs \/ In (origin j, origin i, c) pairs.
  Proof.
    intros ([[u v] d] & H & I)%in_sort%in_flat_map. destruct (_ && _) eqn:E; [|easy].
    destruct I as [[= <- <- <-]|[]]. unfold inside in E.
    assert (origin (rank u) = u /\ origin (rank v) = v) as [Eu Ev] by lia.
    destruct (Z.le_ge_cases (rank u) (rank v));
      [rewrite Z.min_l, Z.max_r|rewrite Z.min_r, Z.max_l]; auto; rewrite Eu, Ev; auto.
  Qed.

  Lemma kept_valid : valid restricted kept.
  Proof.
    split; unfold allowed; simpl.
    - now intros i a ?%in_kept.
    - intros i. unfold kept. cases; [apply V|constructor].
    - intros i C. rewrite memo_eq, kept_eq by auto. now apply V, one_to_one.
    - intros i C. rewrite memo_eq, kept_eq by auto. now apply V, one_to_one.
    - intros i a [_ H]%in_kept. rewrite memo_eq. simpl. pose proof (band_kept _ _ V _ _ H) as B.
      unfold allowed in B. destruct (band _); simpl; eauto using in_clear.
    - intros i a C. rewrite memo_eq, kept_eq by auto. now apply V, one_to_one.
    - intros i a A [_ H]%in_kept. apply (not_negative _ _ V (origin i)); auto.
      destruct A as [|(j & C & A)]; [now left|right]. exists (origin j).
      split; [now apply one_to_one|]. simpl in A. rewrite memo_eq in A. simpl in A.
      destruct (band _); [now left|exact A].
    - intros i a b [_ Ha]%in_kept [_ Hb]%in_kept D. rewrite memo_eq. simpl.
      cases; [lia|now apply V].
    - intros i j c a b [H|H]%in_pairs_inside [_ Ha]%in_kept [_ Hb]%in_kept.
      + exact (separations_kept _ _ V _ _ _ _ _ H Ha Hb).
      + pose proof (separations_kept _ _ V _ _ _ _ _ H Hb Ha). lia.
    - intros i j c a b [H|H]%in_pairs_inside [_ Ha]%in_kept [_ Hb]%in_kept.
      + exact (distances_kept _ _ V _ _ _ _ _ H Ha Hb).
      + pose proof (distances_kept _ _ V _ _ _ _ _ H Hb Ha). lia.
    - intros g' a b c d (g & E & G)%in_map_iff Ha Hb Hc Hd X.
      set (h (t : Z * Z) := (origin (fst t), snd t)).
      assert (H : forall t, sends kept g' t -> sends P g (h t)).
      { subst g'. intros [i x] [M [_ H]%in_kept]. split; auto. simpl in *.
        apply in_set_of, in_map_iff in M as (v & <- & [M I]%filter_In). unfold inside in I.
        now replace (origin (rank v)) with v by lia. }
      apply (guards_map g' g h (sends kept g')) in X; auto; try now subst g'.
      + apply (products_kept _ _ V) in X; auto. now subst g'.
      + intros [i x] [j y] [_ [[_ I]%one_to_one _]%in_kept]
          [_ [[_ J]%one_to_one _]%in_kept] [= ? ?].
        simpl in *. congruence.
  Qed.

  Lemma kept_value : proper restricted -> value restricted kept <= value net P.
  Proof.
    intros R. unfold value, span. change (objective restricted) with (objective net).
    assert (S : forall f g, (forall v, is_cell net v -> 0 <= g v) ->
      (forall i, 0 <= i < count -> f i = g (origin i)) ->
        sum f (cells restricted) <= sum g (cells net)).
    { intros f g N E. rewrite (sum_ext f (fun i => g (origin i))), <- (sum_map g origin)
        by (intros ? ?%in_cells; auto).
      apply sum_incl.
      - apply nodup_map; [apply range_nodup|].
        intros i j [_ ?]%in_cells%one_to_one [_ ?]%in_cells%one_to_one. congruence.
      - intros ? (i & <- & ?%in_cells)%in_map_iff. now apply in_cells, one_to_one.
      - intros v ?%in_cells. auto. }
    pose proof (extremes kept_valid R) as X.
    change (objective restricted) with (objective net) in X.
    destruct (objective net).
    1,2: destruct X as [[i [_ ?%(in_extent V)]%in_kept] [j [_ ?%(in_extent V)]%in_kept]];
      [easy|lia].
    - apply distinct_le. intros a [i [_ H]%in_kept]%(in_channels kept_valid). apply (in_channels V).
      eauto.
    - apply S; [intros v C; apply Z.mul_nonneg_nonneg; [now apply W|exact (dropped_nonneg V C)]|].
      intros i C. unfold dropped. simpl. now rewrite memo_eq, kept_eq.
    - apply S; [intros v C; apply Z.mul_nonneg_nonneg; [now apply W|apply len_nonneg]|].
      intros i C. unfold changed. simpl. now rewrite memo_eq, kept_eq.
  Qed.
End Restrict.

Definition subnetwork (net : instance) clearing (chosen : list Z) :=
  let count := len chosen in
  let origin := indexed chosen in
  let rank := get_or (-1) (fold_left (fun t i => put t (origin i) (Some i)) (range 0 count) Tip) in
  require forallb (fun i => is_cellb net (origin i) && (rank (origin i) =? i)) (range 0 count);
  let part := restricted net clearing count origin rank in
  require well_formed part && demanding part; Some part.

Theorem subnetwork_bound net clearing chosen part :
  wf net -> subnetwork net clearing chosen = Some part ->
  proper part /\ forall b, is_bound part b -> is_bound net b.
Proof.
  unfold subnetwork. set (rank := get_or _ _). intros W H. pass H as O. pass H as R.
  injection H as <-.
  apply demanding_proper in R. split; auto. intros b B P V.
  assert (I :
    forall i, 0 <= i < len chosen -> is_cell net (indexed chosen i) /\ rank (indexed chosen i) = i).
  { intros i H%in_range%(all_in O). unfold is_cell, is_cellb in *. clear - H. lia. }
  specialize (B _ (kept_valid _ clearing _ _ _ W I P V)).
  pose proof (kept_value _ _ _ _ _ W I P V R). destruct b; lia.
Qed.
