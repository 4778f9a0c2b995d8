(** The layers of nodes in both exhaustive searches. *)

From Capverify Require Export States.

(** Some node of the layer is in this state, with these demands open, and scores no more. *)
Definition holds layer s code most :=
  exists x, In x layer /\ at_state x = s /\ unmet x = code /\ score x <= most.

(** Each node is no better than the one at its position among those that are kept. *)
Fixpoint outdone (kept : Z -> node) count layer (positions : list Z) :=
  match layer, positions with
  | [], _ => true
  | x :: layer, i :: positions =>
      let y := kept i in
      (0 <=? i) && (i <? count) && (at_state y =? at_state x) && (unmet y =? unmet x)
      && (score y <=? score x) && outdone kept count layer positions
  | _, [] => false
  end.

(** Keep the least score for each state and open demands. *)
Definition merged G layer :=
  let (kept, positions) := thinned G layer in
  if outdone (lookup (Array kept) (fun _ => Build_node 0 0 0)) (len kept) layer positions
  then kept else layer.

Lemma merged_holds G layer s code most :
  holds layer s code most -> holds (merged G layer) s code most.
Proof.
  unfold merged. destruct (thinned G layer) as [kept positions].
  destruct (outdone _ _ _ _) eqn:E; auto. intros (x & H & K). revert positions E.
  induction layer as [|z layer IH]; [easy|]. intros [|i positions]; [easy|]. cbn [outdone].
  intros [E R]%andb_prop. destruct H as [->|]; eauto. clear IH R. unfold lookup, len in E.
  destruct (i <? 0) eqn:N; [lia|]. exists (nth (Z.to_nat i) kept (Build_node 0 0 0)).
  split; [apply nth_In|]; lia.
Qed.

(** The open demand of cell v is a digit with the place value [place wanted v]. *)
Definition place (wanted : Z -> Z) v := fold_left (fun p u => p * (wanted u + 1)) (range 0 v) 1.
Definition code (at_place : Z -> Z) (l : list (Z * Z)) := sum (fun t => at_place (fst t)) l.
Definition is_open (at_place : Z -> Z) v x := at_place v <=? unmet x mod at_place (v + 1).

Lemma digit_open n wanted at_place l v x :
  (forall u, at_place u = place wanted u) -> (forall t, In t l -> 0 <= fst t < n) ->
  (forall u, 0 <= u < n -> tally u l <= wanted u) ->
  In v (map fst l) -> unmet x = code at_place l -> is_open at_place v x = true.
Proof.
  intros A C T (t & <- & H)%in_map_iff E. unfold is_open. rewrite E. clear E x.
  set (S k := sum (fun u => at_place u * tally u l) (range 0 k)).
  assert (N : forall u, 0 <= tally u l) by (intros; apply sum_nonneg; intros; cases; lia).
  assert (Pk : forall k, 0 <= k -> at_place (k + 1) = at_place k * (wanted k + 1)).
  { intros. rewrite !A. unfold place. now rewrite range_snoc, fold_left_app. }
  assert (Sk : forall k, 0 <= k -> S (k + 1) = S k + at_place k * tally k l).
  { intros. unfold S. rewrite range_snoc, sum_app by auto. simpl. lia. }
  assert (B : forall k, 0 <= k -> k <= n -> 0 <= S k < at_place k).
  { apply (natlike_ind (fun k => k <= n -> 0 <= S k < at_place k)); [now rewrite A|].
    intros k K IH L. unfold Z.succ. rewrite Pk, Sk by auto. specialize (N k). specialize (T k).
    assert (0 <= S k < at_place k /\ tally k l <= wanted k) as X by lia. clear - X N. nia. }
  pose proof (C _ H) as Cv. set (v := fst t) in *.
  assert (D : forall k, v + 1 <= k -> exists p q,
              at_place k = p * at_place (v + 1) /\ S k = S (v + 1) + q * at_place (v + 1)).
  { apply Z.le_ind; [now intros ? ? ->|exists 1, 0; lia|]. intros k K (p & q & Ep & Eq).
    exists (p * (wanted k + 1)), (q + p * tally k l). unfold Z.succ.
    rewrite (Pk k), (Sk k), Ep, Eq by lia. split; ring. }
  replace (code at_place l) with (S n).
  - destruct (D n) as (_ & q & _ & ->); [lia|]. pose proof (B (v + 1)).
    rewrite Z.mod_add, Z.mod_small, Sk by lia.
    assert (0 <= S v < at_place v) as X by (apply B; lia).
    assert (1 <= tally v l) as Y.
    { destruct (take_out _ _ H) as [r E]. unfold tally. rewrite (sum_perm _ _ _ E). cbn [sum].
      fold v. rewrite Z.eqb_refl. enough (0 <= sum (fun t => if fst t =? v then 1 else 0) r) by lia.
      apply sum_nonneg. intros. cases; lia. }
    clear - X Y. nia.
  - unfold S, tally, code. erewrite sum_ext by (intros; symmetry; apply sum_scale).
    rewrite sum_swap.
    apply sum_ext. intros y Y%C%in_range. rewrite <- (sum_at at_place _ _ (range_nodup 0 n) Y).
    apply sum_ext. intros. cases; lia.
Qed.

Lemma tally_incl v l m : NoDup l -> incl l m -> tally v l <= tally v m.
Proof. intros. apply sum_incl; auto. intros. cases; lia. Qed.

(** [Pos.iter], but it stops once the layer is empty. *)
Fixpoint deepen (step : list node -> list node) p layer :=
  if empty layer then [] else
  match p with
  | xH => step layer
  | xO q => deepen step q (deepen step q layer)
  | xI q => step (deepen step q (deepen step q layer))
  end.

Lemma deepen_ind (I : Z -> list node -> Prop) step :
  (forall k, ~ I k []) -> (forall k l, 0 <= k -> I (k + 1) l -> I k (step l)) ->
  forall p k l, 0 <= k -> I (k + Zpos p) l -> I k (deepen step p l).
Proof.
  intros N S. induction p; intros k [|x l] K H; try (now apply N in H); simpl.
  - apply S, IHp, IHp; try lia. now replace (_ + _) with (k + Zpos p~1) by lia.
  - apply IHp, IHp; try lia. now replace (_ + _) with (k + Zpos p~0) by lia.
  - now apply S.
Qed.
