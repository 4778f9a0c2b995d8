(** The two networks that a refutation with [free] is about. Each only has more plans. *)

From Capverify Require Export Image.

Definition freed (net : instance) := with_cells net (fun v =>
  let c := net v in Build_cell (demand c) (cosite c) None [] (old c) (weight c)).

Lemma freed_ok net P : valid net P -> valid (freed net) P /\ value (freed net) P = value net P.
Proof.
  intros V. split.
  - apply (valid_again net); auto; intros v; simpl; rewrite memo_eq; [easy|]. intros a H.
    split; [easy|].
    intros [A|(u & _ & A)]; [apply (not_negative _ _ V v); auto; now left|]. simpl in A.
    rewrite memo_eq in A. now destruct A.
  - unfold value. simpl objective. destruct (objective net); auto;
      apply sum_ext; intros; unfold dropped, changed; simpl; now rewrite memo_eq.
Qed.

(** Only which cells cannot share a channel, with the highest channel as the objective. *)
Definition coloured (net : instance) :=
  let apart := conflicts net in
  {| objective := Highest; size := size net;
     cell_at :=
       memo (size net) (fun v => Build_cell (demand (net v)) 1 None [] [] (weight (net v)));
     separations := flat_map (fun u =>
       map (fun v =>
         (u, v, 1)) (filter (fun v => 0 <? apart u v) (range (u + 1) (size net)))) (cells net);
     distances := []; groups := [] |}.

Lemma coloured_ok net P : proper net -> objective net = Distinct -> valid net P ->
  exists Q, valid (coloured net) Q /\ value (coloured net) Q < value net P.
Proof.
  intros R O V. set (used := nodup Z.eq_dec (channels net P)).
  set (f a := len (filter (fun b => b <? a) used)).
  assert (Rise :
    forall v a m, In a (P v) -> incl (a :: filter (fun b => b <? a) used) m -> f a < len m).
  { intros v a m H I. apply len_incl in I; [rewrite len_cons in I; unfold f; lia|].
    constructor; [intros [_ ?]%filter_In; lia|apply NoDup_filter, NoDup_nodup]. }
  assert (U : forall v a, In a (P v) -> In a used) by (intros; apply nodup_In, (in_channels V);
    eauto).
  assert (Mono : forall v a b, In a (P v) -> a < b -> f a < f b).
  { intros v a b H L. apply (Rise v); auto.
    intros x [<-|[? ?]%filter_In]; apply filter_In; split; eauto; lia. }
  assert (Apart : forall u v a b, In a (P u) -> In b (P v) -> a <> b -> 1 <= Z.abs (f a - f b)).
  { intros u v a b Ha Hb. pose proof (Mono u a b Ha). pose proof (Mono v b a Hb). lia. }
  assert (V' : valid (coloured net) (image f P)).
  { apply (image_valid
      (Build_instance Highest (size net) net (separations net) (distances net) (groups net)));
      try easy; try (intros v; simpl; rewrite memo_eq; try easy).
    - apply (valid_again net); try easy; [congruence|]. intros v a H.
      split; [exact (band_kept _ _ V _ _ H)|].
      intros _. apply (not_negative _ _ V v); auto. left. congruence.
    - intros. apply len_nonneg.
    - intros a b Ha Hb N. pose proof (Apart _ _ _ _ Ha Hb N). simpl. lia.
    - intros u v c a b (? & _ & (? & [= -> -> <-] & [_ H]%filter_In)%in_map_iff)%in_flat_map Ha Hb.
      apply (Apart u v); auto. intros <-. now rewrite (conflicts_kept V Ha Hb) in H. }
  eexists. split; [exact V'|]. unfold value. rewrite O. cbn [objective coloured].
  rewrite image_channels.
  destruct (extremes V R) as [[v H] _]; [congruence|].
  assert (N : map f (channels (coloured net) P) <> []) by (eapply not_nil, in_map, (in_channels V);
    eauto).
  apply highest_in, in_map_iff in N as (a & <- & [u I]%(in_channels V)). apply (Rise u); auto.
  intros x [<-|[? _]%filter_In]; eauto.
Qed.
