(** Well-formed instances, and first facts about their plans. *)

From Capverify Require Export Sorting Tables.

Definition goal_eq_dec (a b : goal) : {a = b} + {a <> b}.
Proof. decide equality. Defined.
Definition aims net g := if goal_eq_dec (objective net) g then true else false.
(** The objective is measured in channels, or is a weighted sum over the cells. *)
Definition by_extent net := match objective net with Span | Highest => true | _ => false end.
Definition by_loss net := match objective net with Dropped | Changes => true | _ => false end.

Lemma aims_spec net g : reflect (objective net = g) (aims net g).
Proof. unfold aims. destruct goal_eq_dec; now constructor. Qed.

Definition band_list c := match band c with Some own => own | None => [] end.
Definition banded (net : instance) v := given (band (net v)).
Definition is_cellb net v := (0 <=? v) && (v <? size net).
Definition with_cells (net : instance) f :=
  Build_instance (objective net) (size net) (memo (size net) f)
    (separations net) (distances net) (groups net).
Definition narrow keep g :=
  Build_group (filter keep (members g)) (two_tone g) (three_tone g) (spacing g).

Lemma in_cells net v : In v (cells net) <-> is_cell net v.
Proof. apply in_range. Qed.

Lemma all_cells {net f v} : forallb f (cells net) = true -> is_cell net v -> f v = true.
Proof. intros H ?%in_cells. now apply (all_in H). Qed.

Lemma is_cellb_spec net v : reflect (is_cell net v) (is_cellb net v).
Proof. apply iff_reflect. unfold is_cell, is_cellb. lia. Qed.

Definition sound_cell net c :=
  (0 <=? demand c) && (1 <=? cosite c) && (0 <=? weight c) && spaced 1 0 (band_list c)
  && spaced 1 0 (presets c) && spaced 1 0 (old c) && (aims net Changes || empty (old c)).
Definition sound_pair net least '(u, v, c) :=
  (0 <=? u) && (u <? v) && (v <? size net) && (least <=? c).

(** The checker tests this on each network that it derives, which spares proving it of them. *)
Definition well_formed (net : instance) :=
  forallb (fun v => sound_cell net (net v)) (cells net)
  && forallb (sound_pair net 1) (separations net)
  && forallb (sound_pair net 0) (distances net)
  && forallb (fun g => (1 <=? spacing g) && forallb (is_cellb net) (members g)) (groups net).

Record wf (net : instance) : Prop := {
  wf_numbers : forall v, is_cell net v ->
    0 <= demand (net v) /\ 1 <= cosite (net v) /\ 0 <= weight (net v);
  wf_presets : forall v, is_cell net v -> NoDup (presets (net v));
  wf_old : forall v, is_cell net v -> NoDup (old (net v));
  wf_no_old : forall v, is_cell net v -> objective net <> Changes -> old (net v) = [];
  wf_separations : forall u v c, In (u, v, c) (separations net) ->
    is_cell net u /\ is_cell net v /\ u < v /\ 1 <= c;
  wf_distances : forall u v d, In (u, v, d) (distances net) -> is_cell net u /\ is_cell net v;
  wf_groups : forall g v, In g (groups net) -> In v (members g) -> is_cell net v }.

Lemma well_formed_wf net : well_formed net = true -> wf net.
Proof.
  intros [[[C S]%andb_prop D]%andb_prop G]%andb_prop.
  assert (N : forall l, spaced 1 0 l = true -> NoDup l)
    by (intros l H; now apply increasing_nodup, (spaced_ok 1 l) with (lo := 0)).
  split; try (intros v H; apply (all_cells C) in H; unfold sound_cell in H; ands; auto).
  - clear - H H4 H5. lia.
  - destruct (aims_spec net Changes); [easy|]. intros. now apply empty_nil.
  - intros u v c H%(all_in S). unfold sound_pair, is_cell in *. clear - H. lia.
  - intros u v c H%(all_in D). unfold sound_pair, is_cell in *. clear - H. lia.
  - intros g v [_ H]%(all_in G)%andb_prop I%(all_in H). now destruct (is_cellb_spec net v).
Qed.

(** The networks that proofs are about also have a cell, and no cell without demand. *)
Definition demanding (net : instance) :=
  (1 <=? size net) && forallb (fun v => 1 <=? demand (net v)) (cells net).
Record proper (net : instance) : Prop := {
  proper_wf :> wf net;
  has_cell : is_cell net 0;
  has_demand : forall v, is_cell net v -> 1 <= demand (net v) }.

Lemma demanding_proper net : well_formed net && demanding net = true -> proper net.
Proof.
  intros [W%well_formed_wf [S D]%andb_prop]%andb_prop. split; auto; [unfold is_cell; lia|].
  intros v ?%(all_cells D). lia.
Qed.

(** Some cell has a band or presets. *)
Definition tied (net : instance) :=
  existsb (fun v => banded net v || negb (empty (presets (net v)))) (cells net).

Lemma untied {net v} :
  tied net = false -> is_cell net v -> band (net v) = None /\ presets (net v) = [].
Proof.
  intros T H%in_cells.
  destruct (banded net v || negb (empty (presets (net v)))) eqn:E.
  - enough (tied net = true) by congruence. apply existsb_exists. eauto.
  - unfold banded in E. now destruct (band (net v)), (presets (net v)).
Qed.

Lemma anchored_iff net : anchored net <-> negb (aims net Span) || tied net = true.
Proof.
  unfold anchored. destruct (aims_spec net Span); simpl; [|tauto]. split.
  - intros [|(v & H & ?)]; [easy|]. destruct (tied net) eqn:T; auto. pose proof (untied T H). tauto.
  - intros (v & ?%in_cells & E)%existsb_exists. right. exists v. split; auto. unfold banded in E.
    destruct (band (net v)), (presets (net v)); try easy; (now left) || now right.
Qed.

(** Every channel that some cell may use, or [None] if a cell has no band. *)
Definition usable (net : instance) :=
  require forallb (banded net) (cells net);
  Some (set_of (flat_map (fun v => band_list (net v)) (cells net))).

(** Above 0 if two cells cannot share a channel. *)
Definition conflicts (net : instance) :=
  between (filter (fun '(_, _, c) => 0 <? c) (separations net ++ distances net)).

Section Plans.
  Context {net : instance} {P : plan} (V : valid net P).

  Lemma in_channels a : In a (channels net P) <-> exists v, In a (P v).
  Proof.
    unfold channels. rewrite in_flat_map. split; [firstorder|].
    intros [v H]. exists v. rewrite in_cells. eauto using only_cells.
  Qed.

  Lemma in_extent {v a} : In a (P v) -> lowest (channels net P) <= a <= highest (channels net P).
  Proof. split; [apply lowest_le|apply highest_ge]; apply in_channels; eauto. Qed.

  Lemma in_band {v a} : In a (P v) -> banded net v = true -> In a (band_list (net v)).
  Proof.
    intros H%(band_kept _ _ V). unfold banded, allowed, band_list in *. now destruct (band (net v)).
  Qed.

  Lemma in_usable {all v a} : usable net = Some all -> In a (P v) -> In a all.
  Proof.
    unfold usable. intros U H. pass U as B. injection U as <-. apply in_set_of, in_flat_map.
    exists v. pose proof (only_cells _ _ V _ _ H) as C. rewrite in_cells.
    auto using in_band, (all_cells B).
  Qed.

  Lemma served {v} :
    proper net -> objective net <> Dropped -> is_cell net v -> exists a, In a (P v).
  Proof.
    intros R O C. pose proof (has_demand _ R _ C) as D. rewrite <- (demand_met _ _ V) in D by auto.
    destruct (P v) as [|a l]; [now cbv in D|]. exists a. now left.
  Qed.

  Lemma extremes : proper net -> objective net <> Dropped ->
    (exists v, In (lowest (channels net P)) (P v)) /\ exists v, In (highest (channels net P)) (P v).
  Proof.
    intros R O. destruct (served R O (has_cell _ R)) as [a H].
    assert (channels net P <> []) by (apply (@not_nil _ a), in_channels; eauto).
    rewrite <- !in_channels. auto using lowest_in, highest_in.
  Qed.

  Lemma span_le_value : proper net -> by_extent net = true -> 0 <= span net P <= value net P.
  Proof.
    unfold by_extent, value, span. intros R E.
    destruct (extremes R) as [[v H] _]; [now destruct (objective net)|].
    pose proof (in_extent H). destruct (objective net) eqn:O; try easy; [lia|].
    apply (not_negative _ _ V) in H; [lia|]. left. congruence.
  Qed.

  Lemma dropped_nonneg {v} : is_cell net v -> 0 <= dropped net P v.
  Proof. intros H%(within_demand _ _ V). unfold dropped. lia. Qed.

  Lemma value_nonneg : proper net -> 0 <= value net P.
  Proof.
    intros R. pose proof (span_le_value R) as E. unfold by_extent, value in *.
    destruct (objective net); try (specialize (E eq_refl); lia); try apply len_nonneg;
      apply sum_nonneg; intros v C%in_cells; apply Z.mul_nonneg_nonneg;
      try apply (wf_numbers _ R _ C); [now apply dropped_nonneg|apply len_nonneg].
  Qed.

  Lemma between_kept {u v a b} :
    In a (P u) -> In b (P v) -> between (separations net) u v <= Z.abs (a - b).
  Proof.
    intros Ha Hb. destruct (between_in (separations net) u v) as [E|[E|E]]; [lia|..].
    - now apply (separations_kept _ _ V u v).
    - pose proof (separations_kept _ _ V _ _ _ _ _ E Hb Ha). lia.
  Qed.

  Lemma conflicts_kept {u v a} : In a (P u) -> In a (P v) -> 0 <? conflicts net u v = false.
  Proof.
    intros Hu Hv. unfold conflicts. set (l := filter _ _).
    destruct (between_in l u v) as [E|[E|E]]; [lia|..]; apply filter_In in E as [[E|E]%in_app_or _];
      (eapply (separations_kept _ _ V) in E || eapply (distances_kept _ _ V) in E); eauto; lia.
  Qed.
End Plans.

Lemma distinct_le l m : incl l m -> len (nodup Z.eq_dec l) <= len (nodup Z.eq_dec m).
Proof. intros H. apply len_incl; [apply NoDup_nodup|]. intros a. rewrite !nodup_In. apply H. Qed.

(** Renaming transmitters one to one keeps what a group guards. *)
Lemma guards_map g g' (h : Z * Z -> Z * Z) (S : Z * Z -> Prop) a b c d :
  two_tone g' = two_tone g -> three_tone g' = three_tone g ->
  (forall x y, S x -> S y -> h x = h y -> x = y) -> S a -> S b -> S c -> S d ->
  guards g a b c d -> guards g' (h a) (h b) (h c) (h d).
Proof.
  unfold guards. intros -> -> I Sa Sb Sc Sd [(? & -> & N)|[? N]]; [left|right]; repeat split; auto;
    apply (nodup_map h _ N); intros x y Hx Hy; apply I; simpl in *; intuition congruence.
Qed.

Definition same (a b : Z * Z) := (fst a =? fst b) && (snd a =? snd b).
Fixpoint differ l :=
  match l with [] => true | a :: rest => negb (existsb (same a) rest) && differ rest end.
Definition guardsb g a b c d :=
  two_tone g && same a b && differ [b; c; d] || three_tone g && differ [a; b; c; d].

Lemma same_eq a b : same a b = true <-> a = b.
Proof. destruct a, b. unfold same. simpl. rewrite pair_equal_spec. lia. Qed.

Lemma guardsb_iff g a b c d : guardsb g a b c d = true <-> guards g a b c d.
Proof.
  assert (D : forall l, differ l = true <-> NoDup l).
  { induction l as [|x l IH]; simpl; [split; constructor|].
    rewrite NoDup_cons_iff, andb_true_iff, negb_true_iff, <- not_true_iff_false, existsb_exists, IH.
    setoid_rewrite same_eq. split; intros [H ?]; split; eauto. now intros (y & ? & <-). }
  unfold guardsb, guards. rewrite orb_true_iff, !andb_true_iff, !D, same_eq. tauto.
Qed.
