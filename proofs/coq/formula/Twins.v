(** Lemma 7 for twins: neighbouring cells that can exchange their channels can be put in order. *)

From Coq Require Inverse_Image.
From Capverify Require Export Layout.

Definition cell_eq_dec (x y : cell) : {x = y} + {x <> y}.
Proof. repeat (apply Z.eq_dec || decide equality). Defined.

Definition interchangeable (net : instance) (apart : Z -> Z -> Z) v :=
  is_cellb net v && is_cellb net (v + 1)
    && (if cell_eq_dec (net v) (net (v + 1)) then true else false)
  && (empty (presets (net v)) && empty (old (net v)))
  && forallb (fun '(x, y, _) => negb (mem x [v; v + 1] || mem y [v; v + 1])) (distances net)
  && forallb (fun g => eqb (mem v (members g)) (mem (v + 1) (members g))) (groups net)
  && forallb (fun u => mem u [v; v + 1] || (apart u v =? apart u (v + 1))) (cells net).

Definition all_twins (net : instance) twins :=
  let apart := between (separations net) in
  forallb (fun '(u, v, c) => c <=? apart u v) (separations net)
    && forallb (interchangeable net apart) twins.

Definition exchange v u := if u =? v then v + 1 else if u =? v + 1 then v else u.
Definition same_channels (P Q : plan) := forall a, (exists v, In a (P v)) <-> exists v, In a (Q v).
(** Cell v has a channel no higher than any of the next cell's. *)
Definition leads (P : plan) v := forall b, In b (P (v + 1)) -> exists a, In a (P v) /\ a <= b.

Lemma exchange_twice v u : exchange v (exchange v u) = u.
Proof. unfold exchange. destruct (u =? v) eqn:?; [|destruct (u =? v + 1) eqn:?]; cases; lia. Qed.

Lemma sum_exchange net v (f : Z -> Z) : is_cell net v -> is_cell net (v + 1) ->
  sum (fun u => f (exchange v u)) (cells net) = sum f (cells net).
Proof.
  intros C D. rewrite <- sum_map. apply sum_perm, NoDup_Permutation_bis; [|now rewrite map_length|].
  - apply nodup_map; [apply range_nodup|]. intros a b _ _ E.
    now rewrite <- (exchange_twice v a), E, exchange_twice.
  - intros ? (u & <- & ?%in_cells)%in_map_iff. apply in_cells. unfold exchange. now cases.
Qed.

Lemma same_extremes l m :
  (forall a, In a l <-> In a m) -> highest l = highest m /\ lowest l = lowest m.
Proof.
  intros E. destruct l as [|x l], m as [|y m]; auto; [now destruct (proj2 (E y));
    left|now destruct (proj1 (E x)); left|].
  split; apply Z.le_antisymm; (apply highest_ge, E, highest_in || apply lowest_le, E, lowest_in);
    easy.
Qed.

Lemma exchanged net twins v P (Q := fun u => P (exchange v u)) :
  wf net -> all_twins net twins = true -> In v twins -> valid net P ->
  is_cell net v /\ is_cell net (v + 1) /\ valid net Q /\ same_channels P Q /\ value net Q
    <= value net P.
Proof.
  intros W [S T]%andb_prop H V. apply (all_in T) in H. clear T.
  apply andb_prop in
  H as [[[[[[C D]%andb_prop E]%andb_prop _]%andb_prop Dist]%andb_prop G]%andb_prop A].
  destruct (is_cellb_spec net v) as [Cv|], (is_cellb_spec net (v + 1)) as [Cw|], cell_eq_dec
    as [Eq|]; try easy.
  assert (Same : forall u, net u = net (exchange v u)).
  { intros u. unfold exchange. destruct (Z.eqb_spec u v), (Z.eqb_spec u (v + 1)); congruence. }
  assert (Cell : forall u, is_cell net u -> is_cell net (exchange v u)) by (intros; unfold exchange;
    now cases).
  assert (VQ : valid net Q).
  { split; unfold Q; try (intros u; try rewrite (Same u); intros; eapply V; eauto; fail).
    - intros u a H. rewrite <- (exchange_twice v u). eapply Cell, V, H.
    - intros u. apply V.
    - intros x y c a b H Ha Hb. rewrite <- (between_kept V Ha Hb).
      destruct (wf_separations _ W _ _ _ H) as (X%(all_cells A) & Y%(all_cells A) & L & _).
      apply (all_in S), Z.leb_le in H. rewrite H. simpl in X, Y. clear - X Y L. unfold exchange.
      destruct (Z.eqb_spec x v), (Z.eqb_spec x (v + 1)), (Z.eqb_spec y v), (Z.eqb_spec y (v + 1));
        subst; try lia;
        [rewrite between_sym|rewrite 2 (between_sym _ _ y)..]; lia.
    - intros x y d a b H. pose proof (all_in Dist H) as K. simpl in K.
      replace (exchange v x) with x by (unfold exchange; clear - K; cases; lia).
      replace (exchange v y) with y by (unfold exchange; clear - K; cases; lia). now apply V.
    - intros g a b c d H Ha Hb Hc Hd X. set (h (t : Z * Z) := (exchange v (fst t), snd t)).
      assert (K : forall t, sends Q g t -> sends P g (h t)).
      { intros [u x] [M%mem_in ?]. split; auto. apply mem_in. apply (all_in G), eqb_prop in H.
        simpl in *.
        unfold exchange. destruct (Z.eqb_spec u v), (Z.eqb_spec u (v + 1)); congruence. }
      apply (guards_map g g h (fun _ => True)) in X; auto; [apply (products_kept _ _ V) in X;
        auto|].
      intros [x ?] [y ?] _ _ [= F ->]. now rewrite <- (exchange_twice v x), F, exchange_twice. }
  assert (SC : same_channels P Q).
  { intros a. split; intros [u H]; exists (exchange v u); auto. unfold Q.
    now rewrite exchange_twice. }
  do 4 (split; auto).
  assert (I : forall a, In a (channels net Q) <-> In a (channels net P))
    by (intros; now rewrite (in_channels V), (in_channels VQ)).
  unfold value, span. destruct (same_extremes _ _ I) as [-> ->].
  destruct (objective net); try reflexivity.
  - apply distinct_le. intros a. apply I.
  - rewrite <- (sum_exchange net v (fun u => _ * dropped net P u)) by auto. apply sum_le.
    intros u _.
    unfold dropped. now rewrite <- Same.
  - rewrite <- (sum_exchange net v (fun u => _ * changed net P u)) by auto. apply sum_le.
    intros u _.
    unfold changed. now rewrite <- Same.
Qed.

Theorem twins_in_order net twins high P :
  wf net -> all_twins net twins = true -> valid net P -> lies_in P 0 high ->
  exists Q, valid net Q /\ same_channels P Q /\ value net Q <= value net P /\ forall v,
    In v twins -> leads Q v.
Proof.
  intros W T. set (first (P : plan) v := lowest (Z.max 0 high + 1 :: P v)).
  set (measure P := sum (fun v => (size net - v) * first P v) (cells net)).
  assert (F : forall P v, first P v = Z.max 0 high + 1 \/ In (first P v) (P v)).
  { intros Q v. now destruct (lowest_in (Z.max 0 high + 1 :: Q v)); auto. }
  assert (Le : forall (P : plan) v a, In a (P v) -> first P v <= a) by (intros; apply lowest_le;
    now right).
  induction P as [P IH]
    using (well_founded_ind (Inverse_Image.wf_inverse_image _ _ _ measure (Z.lt_wf 0))).
  intros V I. destruct (find (fun v => first P (v + 1) <? first P v) twins) as [v|] eqn:E.
  - apply find_some in E as [H L%Z.ltb_lt].
    destruct (exchanged net twins v P W T H V) as (C & D & V' & S & B).
    set (P' u := P (exchange v u)) in *.
    assert (I' : lies_in P' 0 high) by (intros u a; apply I).
    destruct (IH P') as (Q & ? & S' & B' & ?); auto.
    + split.
      * apply sum_nonneg. intros u U%in_range. apply Z.mul_nonneg_nonneg; [lia|].
        destruct (F P' u) as [->|?%I']; lia.
      * unfold measure. rewrite <- (sum_exchange net v) by auto.
        rewrite (sum_ext _ (fun u =>
          (size net - u) * first P u + ((if u =? v then - first P u else 0)
                                    + if u =? v + 1 then first P u else 0))).
        -- rewrite !sum_add, (sum_at (fun u => - first P u)), (sum_at (first P))
             by (apply range_nodup || now apply in_cells). lia.
        -- intros u _. unfold first, P'. rewrite exchange_twice. unfold exchange. clear. cases; nia.
    + exists Q. repeat apply conj; auto; [|lia]. intros a. now rewrite (S a).
  - exists P. split; auto. split; [easy|]. split; [easy|]. intros v H%(find_none _ _ E) b B.
    pose proof (Le _ _ _ B). apply I in B. exists (first P v). destruct (F P v); [lia|].
    split; auto. lia.
Qed.
