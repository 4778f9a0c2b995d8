(** Lemma 6: if there is a plan, there is one as good below the horizon. *)

From Capverify Require Export Layout.

Definition listed c := band_list c ++ presets c ++ old c.
Definition highest_listed (net : instance) :=
  highest (0 :: map (fun v => highest (listed (net v))) (cells net)).
Definition horizon (net : instance) :=
  highest_listed net + widest_of net * sum (fun v => demand (net v)) (cells net).

(** The network with the cells that have no band out of their groups. *)
Definition ungrouped (net : instance) :=
  Build_instance (objective net) (size net) net (separations net) (distances net)
    (map (narrow (banded net)) (groups net)).

Lemma ungrouped_valid net P : valid net P -> valid (ungrouped net) P.
Proof.
  intros V. split; try apply V. intros ? a b c d (g & <- & G)%in_map_iff Ha Hb Hc Hd.
  assert (S : forall t, sends P (narrow (banded net) g) t -> sends P g t)
    by (intros t [[? _]%filter_In ?]; now split).
  apply (products_kept _ _ V g); auto.
Qed.

(** How far [a] lies above [from] once the gaps in the increasing list are cut to [M]. *)
Fixpoint squeeze M from l a :=
  match l with
  | [] => 0
  | b :: rest => if a <=? from then 0 else Z.min (b - from) M + squeeze M b rest a
  end.

Lemma squeeze_start M from l : squeeze M from l from = 0.
Proof. destruct l; simpl; cases; lia. Qed.

Lemma squeeze_ok M l : 1 <= M -> forall from, increasing (from :: l) ->
  forall a b, In a (from :: l) -> In b (from :: l) -> a <= b ->
  Z.min (b - a) M <= squeeze M from l b - squeeze M from l a <= Z.min (b - a) (M * len l).
Proof.
  intros W. induction l as [|c l IH]; intros from [S F]%increasing_inv a b Ha Hb L.
  - unfold len. simpl in *. lia.
  - specialize (IH c S). rewrite len_cons. pose proof (F c (in_eq _ _)). pose proof (len_nonneg l).
    assert (0 <= M * len l) by nia. cbn [squeeze].
    destruct Ha as [<-|Ha], Hb as [<-|Hb]; try pose proof (F _ Ha); try pose proof (F _ Hb); cases;
      try lia.
    + assert (c <= b) as X by (apply increasing_inv in S as [_ S]; destruct Hb as [|?%S]; lia).
      specialize (IH c b (in_eq _ _) Hb X). rewrite squeeze_start in IH. lia.
    + specialize (IH a b Ha Hb L). lia.
Qed.

Theorem below_horizon (net : instance) P :
  wf net -> valid net P -> (forall v a, In a (P v) -> 0 <= a) ->
  (forall g v, In g (groups net) -> In v (members g) -> banded net v = true) ->
  exists Q, valid net Q /\ lies_in Q 0 (horizon net) /\
    (by_extent net = false -> value net Q <= value net P).
Proof.
  intros W V N G. unfold horizon. set (T := highest_listed net). set (M := widest_of net).
  destruct (widest_ge net) as (M1 & Mc & Ms). fold M in M1, Mc, Ms.
  set (l := set_of (filter (fun a => T <? a) (channels net P))).
  set (f a := if a <=? T then a else T + squeeze M T l a).
  assert (T0 : 0 <= T) by (apply highest_ge; now left).
  assert (Fix : forall v a, is_cell net v -> In a (listed (net v)) -> f a = a).
  { intros v a C%in_cells H%highest_ge.
    enough (highest (listed (net v)) <= T) by (unfold f; cases; lia).
    apply highest_ge. right. now apply (in_map (fun v => highest (listed (net v)))). }
  assert (I : increasing (T :: l)).
  { constructor; [apply set_of_increasing|]. apply Forall_forall.
    intros a [_ ?]%in_set_of%filter_In. lia. }
  assert (In_l : forall v a, In a (P v) -> T < a -> In a (T :: l)).
  { intros v a H ?. right. apply in_set_of, filter_In. rewrite (in_channels V).
    split; [eauto|lia]. }
  pose proof (squeeze_ok M l M1 T I) as Sq.
  assert (Up :
    forall v a, In a (P v) -> T < a ->
    Z.min (a - T) M <= squeeze M T l a <= Z.min (a - T) (M * len l)).
  { intros v a H X. specialize (Sq T a (in_eq _ _) (In_l _ _ H X)). rewrite squeeze_start in Sq.
    clear - Sq X. lia. }
  assert (Gap :
    forall u v a b, In a (P u) -> In b (P v) ->
    Z.min (Z.abs (a - b)) M <= Z.abs (f a - f b) <= Z.abs (a - b)).
  { assert (X :
      forall u v a b, In a (P u) -> In b (P v) -> a <= b -> Z.min (b - a) M <= f b - f a <= b - a).
    { intros u v a b Ha Hb L. unfold f.
      destruct (Z.leb_spec a T) as [A|A], (Z.leb_spec b T) as [B|B];
        [| pose proof (Up _ _ Hb B) as K| |pose proof (Sq a b (In_l _ _ Ha A) (In_l _ _ Hb B) L)
        as K];
        clear Sq Up In_l Fix; lia. }
    intros u v a b Ha Hb. pose proof (X _ _ _ _ Ha Hb) as A. pose proof (X _ _ _ _ Hb Ha) as B.
    clear - A B M1. lia. }
  assert (Len : 0 <= M * len l <= M * sum (fun v => demand (net v)) (cells net)).
  { split; [pose proof (len_nonneg l) as X; clear - X M1; nia|].
    apply Z.mul_le_mono_nonneg_l; [clear - M1; lia|].
    transitivity (len (channels net P)).
    - apply len_incl; [apply increasing_nodup, set_of_increasing|].
      now intros a ?%in_set_of%filter_In.
    - unfold channels. rewrite len_sum, sum_flat_map. apply sum_le. intros v ?%in_cells.
      rewrite <- len_sum. now apply V. }
  assert (Range :
    forall v a, In a (P v) -> 0 <= f a <= T + M * sum (fun v => demand (net v)) (cells net)).
  { intros v a H. specialize (N _ _ H). specialize (Up _ _ H). unfold f. clear - N Up Len T0 M1.
    cases; lia. }
  assert (Band : forall v a, In a (P v) -> banded net v = true -> f a = a).
  { intros v a H B. apply (Fix v); [eapply V, H|]. apply in_or_app. left. exact (in_band V H B). }
  clearbody f. clear Sq Up In_l I Len. exists (image f P). split; [|split].
  - apply (image_valid net); auto.
    + intros v a H. specialize (Band _ _ H). apply (band_kept _ _ V) in H.
      unfold allowed, banded in *.
      destruct (band (net v)); auto. now rewrite Band.
    + intros v C a H. rewrite <- (Fix v a) by (unfold listed; auto with datatypes).
      now apply in_map, V.
    + intros v a _ H. now apply (Range v).
    + intros v a b Ha Hb D. specialize (Gap _ _ _ _ Ha Hb).
      specialize (Mc v (only_cells _ _ V _ _ Ha)).
      pose proof (cosite_kept _ _ V _ _ _ Ha Hb D) as K. clear - Gap Mc K D M1. lia.
    + intros u v c a b H Ha Hb. specialize (Gap _ _ _ _ Ha Hb). specialize (Ms _ _ _ (or_introl H)).
      pose proof (separations_kept _ _ V _ _ _ _ _ H Ha Hb) as K. clear - Gap Ms K. lia.
    + intros u v c a b H Ha Hb. specialize (Gap _ _ _ _ Ha Hb). specialize (Ms _ _ _ (or_intror H)).
      pose proof (distances_kept _ _ V _ _ _ _ _ H Ha Hb) as K. clear - Gap Ms K. lia.
    + intros g H. exists g. repeat split; auto using incl_refl.
      assert (K : forall a, carried P g a -> f a = a) by (intros a (v & ? & ?); eauto).
      now intros a b c d ->%K ->%K ->%K ->%K.
  - intros v ? (a & <- & H)%in_map_iff. eauto.
  - intros E. apply image_count; auto. intros v C. rewrite <- map_id at 1. apply map_ext_in.
    intros a H. symmetry. apply (Fix v); unfold listed; auto with datatypes.
Qed.
