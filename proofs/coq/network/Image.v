(** Moving every channel of a plan by one function. *)

From Capverify Require Export Network.

Definition image (f : Z -> Z) (P : plan) : plan := fun v => map f (P v).
Definition carried (P : plan) g a := exists v, In v (members g) /\ In a (P v).

Lemma image_channels net f P : channels net (image f P) = map f (channels net P).
Proof. unfold channels. induction (cells net); simpl; auto. now rewrite map_app, IHl. Qed.

Section Image.
  Context (net net' : instance) (f : Z -> Z) (P : plan).
  Hypothesis same_size : size net' = size net.
  Hypothesis same_objective : objective net' = objective net.
  Hypothesis same_demand : forall v, demand (net' v) = demand (net v).

  Lemma image_valid : valid net P ->
    (forall v a, In a (P v) -> allowed (net' v) (f a)) ->
    (forall v, is_cell net v -> incl (presets (net' v)) (map f (P v))) ->
    (forall v a, anchored net' -> In a (P v) -> 0 <= f a) ->
    (forall v a b, In a (P v) -> In b (P v) -> a <> b ->
       f a <> f b /\ cosite (net' v) <= Z.abs (f a - f b)) ->
    (forall u v c a b, In (u, v, c) (separations net') -> In a (P u) -> In b (P v) ->
       c <= Z.abs (f a - f b)) ->
    (forall u v d a b, In (u, v, d) (distances net') -> In a (P u) -> In b (P v) ->
       Z.abs (f a - f b) = d) ->
    (forall g', In g' (groups net') ->
      exists g, In g (groups net) /\ incl (members g') (members g) /\
       two_tone g = two_tone g' /\ three_tone g = three_tone g' /\
       forall a b c d, carried P g' a -> carried P g' b -> carried P g' c -> carried P g' d ->
         spacing g <= Z.abs (a + b - c - d) -> spacing g' <= Z.abs (f a + f b - f c - f d)) ->
    valid net' (image f P).
  Proof.
    intros V B R N C S D G.
    assert (I : forall v a b, In a (P v) -> In b (P v) -> f a = f b -> a = b).
    { intros v a b Ha Hb E. destruct (Z.eq_dec a b); auto. now destruct (C v a b). }
    split; unfold is_cell, image; rewrite ?same_size, ?same_objective.
    - intros v ? (a & _ & H)%in_map_iff. exact (only_cells _ _ V _ _ H).
    - intros v. apply nodup_map; [apply V|apply I].
    - intros v. rewrite len_map, same_demand. apply V.
    - intros v. rewrite len_map, same_demand. apply V.
    - intros v ? (a & <- & H)%in_map_iff. auto.
    - intros v a H. now apply R.
    - intros v ? A (a & <- & H)%in_map_iff. eauto.
    - intros v ? ? (a & <- & ?)%in_map_iff (b & <- & ?)%in_map_iff ?. apply C; congruence.
    - intros u v c ? ? H (a & <- & ?)%in_map_iff (b & <- & ?)%in_map_iff. eauto.
    - intros u v c ? ? H (a & <- & ?)%in_map_iff (b & <- & ?)%in_map_iff. eauto.
    - intros g' a b c d (g & Hg & M & T2 & T3 & K)%G Ha Hb Hc Hd X.
      set (h (t : Z * Z) :=
        (fst t, match find (fun x => f x =? snd t) (P (fst t)) with Some x => x | None => 0 end)).
      assert (H : forall t, sends (image f P) g' t ->
                  snd t = f (snd (h t)) /\ sends P g (h t) /\ carried P g' (snd (h t))).
      { intros [v y] [Hv (x & E & Hx)%in_map_iff]. unfold sends, carried, h. simpl in *.
        destruct (find _ _) as [z|] eqn:F; [apply find_some in F as [? ?%Z.eqb_eq]; repeat split;
          eauto|].
        apply (find_none _ _ F), Z.eqb_neq in Hx. easy. }
      apply (guards_map g' g h (sends (image f P) g')) in X; auto.
      + destruct (H a Ha) as (-> & ? & ?), (H b Hb) as (-> & ? & ?),
          (H c Hc) as (-> & ? & ?), (H d Hd) as (-> & ? & ?).
        apply K; auto. now apply (products_kept _ _ V).
      + intros x y [Ex _]%H [Ey _]%H E. apply injective_projections; [|congruence].
        exact (f_equal fst E).
  Qed.

  Lemma image_count : wf net -> by_extent net = false ->
    (forall v, weight (net' v) = weight (net v)) ->
    (forall v, is_cell net v -> old (net' v) = map f (old (net v))) ->
    value net' (image f P) <= value net P.
  Proof.
    unfold value, by_extent. intros W E Hw Ho. rewrite same_objective, image_channels.
    unfold channels, cells. rewrite same_size. destruct (objective net); try easy.
    - rewrite <- (len_map f (nodup _ (flat_map _ _))). apply len_incl; [apply NoDup_nodup|].
      intros ? (a & <- & ?)%nodup_In%in_map_iff. now apply in_map, nodup_In.
    - apply sum_le. intros v _. unfold dropped, image. now rewrite Hw, same_demand, len_map.
    - apply sum_le. intros v C%in_cells. rewrite Hw. apply Z.mul_le_mono_nonneg_l; [now apply W|].
      unfold changed. rewrite Ho, !len_filter, sum_map by auto. apply sum_le. intros a _.
      destruct (mem_spec a (P v)) as [H|], (mem_spec (f a) (image f P v)) as [|N]; try easy.
      now destruct N; apply in_map.
  Qed.
End Image.

(** Where nothing ties the channels down, a plan may be shifted or mirrored. *)
Lemma rigid_valid net P f t : wf net -> valid net P ->
  (forall v a, In a (P v) -> band (net v) = None) ->
    (forall v, is_cell net v -> presets (net v) = []) ->
  (forall a, f a = a - t) \/ (forall a, f a = t - a) -> (forall v a, In a (P v) -> 0 <= f a) ->
  valid net (image f P).
Proof.
  intros W V B R F N.
  assert (E : forall a b, Z.abs (f a - f b) = Z.abs (a - b)) by (destruct F as [F|F]; intros;
    rewrite !F; lia).
  apply (image_valid net); eauto.
  - intros v a H. unfold allowed. now rewrite (B v a).
  - intros v ->%R. easy.
  - intros v a b Ha Hb D. split; [specialize (E a b); lia|]. rewrite E. now apply V.
  - intros u v c a b. rewrite E. apply V.
  - intros u v c a b. rewrite E. apply V.
  - intros g H. exists g. repeat split; auto using incl_refl. intros a b c d _ _ _ _.
    destruct F as [F|F]; rewrite !F; lia.
Qed.

Definition grounded net P := image (fun a => a - lowest (channels net P)) P.

Lemma grounded_ok net P : wf net -> valid net P ->
  (forall v a, In a (P v) -> band (net v) = None) ->
    (forall v, is_cell net v -> presets (net v) = []) ->
  valid net (grounded net P) /\ forall v a, In a (grounded net P v) -> 0 <= a <= span net P.
Proof.
  intros W V B R. split.
  - apply rigid_valid with (t := lowest (channels net P)); auto. intros v a ?%(in_extent V). lia.
  - intros v ? (a & <- & ?%(in_extent V))%in_map_iff. unfold span. lia.
Qed.

(** A plan stays valid if only bands, presets, groups, costs and the objective change. *)
Lemma valid_again (net net' : instance) P : valid net P ->
  size net' = size net -> separations net' = separations net -> distances net' = distances net ->
  (objective net = Dropped -> objective net' = Dropped) ->
  (forall v, demand (net' v) = demand (net v) /\ cosite (net' v) = cosite (net v) /\
             incl (presets (net' v)) (presets (net v))) ->
  groups net' = groups net ->
  (forall v a, In a (P v) -> allowed (net' v) a /\ (anchored net' -> 0 <= a)) -> valid net' P.
Proof.
  intros V N S D O C G B. split; unfold is_cell; rewrite ?N, ?S, ?D, ?G; try apply V;
    intros v; destruct (C v) as (E & F & I); rewrite ?E, ?F; try apply V.
  - intros. apply V; auto.
  - apply B.
  - intros. apply V; auto.
  - intros. now apply (B v).
Qed.

(** In particular, costs have no bearing on validity. *)
Lemma valid_recosted (net : instance) P (o : Z -> list Z) (w : Z -> Z) : valid net P ->
  valid (with_cells net (fun v =>
    let c := net v in Build_cell (demand c) (cosite c) (band c) (presets c) (o v) (w v))) P.
Proof.
  intros V. apply (valid_again net); auto; simpl; intros v; rewrite memo_eq; simpl.
  - auto using incl_refl.
  - intros a H. split; [exact (band_kept _ _ V _ _ H)|]. intros A.
    apply (not_negative _ _ V v); auto.
    destruct A as [|(u & C & A)]; [now left|right]. simpl in A. rewrite memo_eq in A. eauto.
Qed.
