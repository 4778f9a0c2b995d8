(** Lemmas 13 and 14: prices on stable sets. Sets of cells are the bits of a number. *)

From Capverify Require Export States.

Record stable_proof := { stable_scale : Z; stable_prices : list Z; stable_most : Z }.

Definition drop set v := Z.land set (Z.lnot (Z.shiftl 1 v)).
Definition subset (S : list Z) set := forall v, In v S -> 0 <= v /\ Z.testbit set v = true.

Lemma drop_bit set v u : 0 <= u -> Z.testbit (drop set v) u = Z.testbit set u && negb (v =? u).
Proof.
  intros. unfold drop. rewrite Z.land_spec, Z.lnot_spec by auto. do 2 f_equal.
  rewrite Z.shiftl_1_l. destruct (Z_lt_dec v 0); [rewrite Z.pow_neg_r, Z.bits_0; lia|].
  apply Z.pow2_bits_eqb. lia.
Qed.

Lemma drops_bit l u :
  0 <= u -> forall set, Z.testbit (fold_left drop l set) u = Z.testbit set u && negb (mem u l).
Proof.
  intros U. induction l as [|v l IH]; intros; simpl; [now rewrite andb_true_r|].
  now rewrite IH, drop_bit, negb_orb, andb_assoc, Z.eqb_sym.
Qed.

Definition mask l := Z.lnot (fold_left drop l (-1)).

Lemma mask_bit l u : 0 <= u -> Z.testbit (mask l) u = mem u l.
Proof.
  intros. unfold mask. rewrite Z.lnot_spec, drops_bit, Z.bits_m1 by auto. apply negb_involutive.
Qed.

Section Search.
  Context (fuel : nat) (adjacent price : Z -> Z).

  (** Take the lowest cell, and go on among its neighbours. *)
  Fixpoint clique n common :=
    match n with
    | O => []
    | S n => let v := Z.log2 (Z.land common (- common)) in
             if Z.testbit common v then v :: clique n (Z.land common (adjacent v)) else []
    end.

  Definition owed (paid : trie Z) v := match get paid v with Some x => x | None => price v end.

  (** Pay off the prices with cliques, and add the cells that are not safe to [doubtful]. *)
  Fixpoint cover n unpaid paid room doubtful :=
    if unpaid =? 0 then Some doubtful else
    match n with
    | O => None
    | S n =>
        let debts := map (fun v => (v, owed paid v)) (clique fuel unpaid) in
        let payment := Z.max 0 (lowest (map snd debts)) in
        let clear := map fst (filter (fun d => snd d <=? payment) debts) in
        cover n (fold_left drop clear unpaid)
          (fold_right (fun d t => put t (fst d) (Some (snd d - payment))) paid debts)
          (room - payment) (if room <? payment then rev_append clear doubtful else doubtful)
    end.

  Fixpoint branch (task : Z -> Z -> bool) doubtful set room :=
    match doubtful with
    | [] => true
    | v :: rest => let others := drop set v in
        task (Z.land others (Z.lnot (adjacent v))) (room - price v) && branch task rest others room
    end.

  Fixpoint task depth set room :=
    match depth with
    | O => false
    | S depth => (0 <=? room) && match cover fuel set Tip room [] with
                                 | Some doubtful => branch (task depth) doubtful set room
                                 | None => false
                                 end
    end.

  Definition stable S :=
    NoDup S /\ forall u v, In u S -> In v S -> Z.testbit (adjacent u) v = false.

  Lemma stable_filter p S : stable S -> stable (filter p S).
  Proof.
    intros [N H]. split; [now apply NoDup_filter|]. intros u v [? _]%filter_In [? _]%filter_In.
    auto.
  Qed.

  Lemma in_clique n v : forall common, In v (clique n common) -> Z.testbit common v = true.
  Proof.
    induction n; simpl; [easy|]. intros common. cases; [|easy]. intros [<-|H%IHn]; auto.
    rewrite Z.land_spec in H. now ands.
  Qed.

  Lemma clique_once S n : stable S -> forall common u v,
    In u S -> In v S -> In u (clique n common) -> In v (clique n common) -> u = v.
  Proof.
    intros [_ A]. induction n; simpl; [easy|]. intros common u v Hu Hv. cases; [|easy].
    intros [E|H] [F|K]; [congruence| | |eauto].
    - apply in_clique in K. now rewrite E, Z.land_spec, A, andb_false_r in K.
    - apply in_clique in H. now rewrite F, Z.land_spec, A, andb_false_r in H.
  Qed.

  Lemma cover_ok n :
    forall unpaid paid room doubtful found, cover n unpaid paid room doubtful = Some found ->
    incl doubtful found /\ forall S, stable S -> subset S unpaid ->
      (forall v, In v S -> ~ In v found) ->
    S = [] \/ sum (owed paid) S <= room.
  Proof.
    induction n as [|n IH]; intros unpaid paid room doubtful found H; cbn [cover] in H;
      destruct (Z.eqb_spec unpaid 0) as [->|_]; try easy.
    1,2: injection H as <-; split; [apply incl_refl|]; intros [|v S] _ B _; auto;
      destruct (B v) as [_ E]; [now left|now rewrite Z.bits_0 in E].
    set (K := clique fuel unpaid) in *. set (m := Z.max 0 _) in *. set (clear := map fst _) in *.
    set (paid' := fold_right _ _ _) in *. apply IH in H as [I H]. rewrite rev_append_rev in I.
    split.
    { intros v ?. apply I. cases; auto using in_or_app. }
    intros S St B D. assert (M : 0 <= m) by apply Z.le_max_l. clearbody m.
    assert (O : forall v, owed paid' v = if mem v K then owed paid v - m else owed paid v).
    { intros v. unfold paid'. clear. induction K as [|u K IH]; auto. unfold owed at 1. simpl.
      rewrite get_put.
      destruct (Z.eqb_spec v u) as [->|]; auto. }
    set (S' := filter (fun v => negb (mem v clear)) S).
    assert (L : sum (owed paid) S <= sum (owed paid') S' + m * len (filter (fun v => mem v K) S)).
    { unfold S'. rewrite len_filter, sum_filter, <- sum_scale, <- sum_add. apply sum_le. intros v _.
      rewrite O.
      destruct (mem_spec v clear) as [X|]; simpl; [|cases; lia].
      apply in_map_iff in X as (? & <- & [(u & <- & U%mem_in)%in_map_iff X]%filter_In).
      simpl in *. rewrite U. lia. }
    assert (One : len (filter (fun v => mem v K) S) <= 1).
    { destruct (filter (fun v => mem v K) S) as [|u l] eqn:E; [easy|]. rewrite <- E.
      apply (len_incl _ [u]); [apply NoDup_filter, St|]. intros v [? ?%mem_in]%filter_In. left.
      assert (In u (u :: l)) as U by now left. rewrite <- E in U.
      apply filter_In in U as [? ?%mem_in].
      now apply (clique_once S fuel St unpaid). }
    destruct (H S') as [E|E].
    - now apply stable_filter.
    - intros v [[? T]%B N]%filter_In. now rewrite drops_bit, T, N.
    - intros v [? _]%filter_In. auto.
    - destruct S as [|v S]; auto. right. rewrite E in L. cbn [sum] in *.
      unfold S' in E. simpl in E. destruct (mem_spec v clear) as [X|]; [|easy].
      destruct (Z.ltb_spec room m) as [|Y]; [|clear - L One M Y; nia].
      destruct (D v); [now left|]. apply I, in_or_app. left. now apply -> in_rev.
    - right. clear - L One M E. nia.
  Qed.

  Lemma task_ok depth : forall set room, task depth set room = true ->
    forall S, stable S -> subset S set -> sum price S <= room.
  Proof.
    induction depth as [|depth IH]; [easy|]. simpl. intros set room [R%Z.leb_le H]%andb_prop S St B.
    destruct (cover _ _ _ _ _) as [found|] eqn:C; [|easy].
    assert (Safe : (forall v, In v S -> ~ In v found) -> sum price S <= room).
    { intros D. destruct (proj2 (cover_ok _ _ _ _ _ _ C) S St B D) as [->|E]; auto. }
    clear C. revert set B H. induction found as [|v found IHf]; [auto|]. simpl.
    intros set B [T H]%andb_prop.
    destruct (in_dec Z.eq_dec v S) as [I|I].
    - destruct (take_out _ _ I) as [r E]. rewrite (sum_perm _ _ _ E). simpl. destruct St as [N A].
      assert (Sub : incl r S) by (intros u ?; rewrite E; now right).
      rewrite E in N. apply NoDup_cons_iff in N as [New N].
      enough (sum price r <= room - price v) by lia. apply (IH _ _ T); [split; auto|].
      intros u U. destruct (B u (Sub u U)) as [? X]. split; auto.
      rewrite Z.land_spec, drop_bit, Z.lnot_spec, X, A by auto.
      destruct (Z.eqb_spec v u); now subst.
    - apply IHf with (set := drop set v); auto.
      + intros D. apply Safe. intros u U [->|]; [easy|now apply (D u)].
      + intros u U. destruct (B u U) as [? X]. rewrite drop_bit, X by auto.
        destruct (Z.eqb_spec v u); now subst.
  Qed.
End Search.

Definition adjacency (net : instance) :=
  let apart := conflicts net in
  let all := cells net in memo (size net) (fun u => mask (filter (fun v => 0 <? apart u v) all)).

Definition bound_by_stable_sets (net : instance) proof :=
  let q := stable_scale proof in let p := indexed (stable_prices proof) in
  let m := stable_most proof in
  let fuel := S (length (cells net)) in
  require (len (stable_prices proof) =? size net) && forallb (fun v => 0 <=? p v) (cells net)
    && scale_fits net q p && (1 <=? m)
    && task fuel (adjacency net) p fuel (mask (filter (fun v => negb (p v =? 0)) (cells net))) m;
  let worth := sum (fun v => p v * demand (net v)) (cells net) in
  let needed := ceil_div worth m in
  if aims net Dropped then do all <- usable net;
    Some (Some (Z.max 0 (ceil_div (worth - m * len all) q)))
  else if match usable net with Some all => len all <? needed | None => false end then Some None
  else Some (Some (if by_extent net then Z.max 0 (needed - 1)
                   else if aims net Distinct then needed else 0)).

Lemma sharing_stable net P a :
  valid net P -> stable (adjacency net) (filter (fun v => mem a (P v)) (cells net)).
Proof.
  intros V. split; [apply NoDup_filter, range_nodup|].
  intros u v [_ Hu%mem_in]%filter_In [[C _]%in_cells Hv%mem_in]%filter_In. unfold adjacency.
  rewrite memo_eq, mask_bit by auto. apply not_true_is_false. intros [_ H]%mem_in%filter_In.
  now rewrite (conflicts_kept V Hu Hv) in H.
Qed.

Theorem bound_by_stable_sets_ok net proof b :
  proper net -> bound_by_stable_sets net proof = Some b -> is_bound net b.
Proof.
  unfold bound_by_stable_sets. intros R H P V. pass H as E.
  apply andb_prop in E as [[[_ Scale]%andb_prop M%Z.leb_le]%andb_prop T].
  set (p := indexed _) in *. set (m := stable_most proof) in *. set (worth := sum _ _) in *.
  set (used := nodup Z.eq_dec (channels net P)). assert (N : NoDup used) by apply NoDup_nodup.
  assert (U : forall a, In a used <-> exists v, In a (P v)) by (intros; unfold used;
    now rewrite nodup_In, in_channels).
  assert (K : worth <= m * len used + sum (fun v => p v * dropped net P v) (cells net)).
  { transitivity (sum (fun a => sum (fun v => if mem a (P v) then p v else 0) (cells net)) used
                  + sum (fun v => p v * dropped net P v) (cells net)).
    - rewrite sum_swap, <- sum_add. apply sum_le. intros v _. rewrite <- sum_filter, sum_const.
      unfold dropped.
      replace (len (filter _ used)) with (len (P v)); [lia|].
      apply Z.le_antisymm; apply len_incl; auto using NoDup_filter; try apply V;
        intros a; rewrite filter_In, mem_in, U; [eauto|tauto].
    - apply Z.add_le_mono_r. rewrite <- sum_const. apply sum_le. intros a _. rewrite <- sum_filter.
      etransitivity; [|apply (task_ok _ _ _ _ _ _ T
        (filter (fun v => negb (p v =? 0)) (filter (fun v => mem a (P v)) (cells net))))].
      + rewrite (sum_filter _ (fun v => negb _)). apply sum_le. intros. cases; lia.
      + now apply stable_filter, sharing_stable.
      + intros v [[C _]%filter_In Z]%filter_In. assert (0 <= v) by now apply in_cells in C as [].
        rewrite mask_bit, mem_in, filter_In; auto. }
  pose proof (dropped_worth _ _ _ _ Scale V) as D. pose proof (value_nonneg V R) as Z.
  apply andb_prop in Scale as [Q%Z.leb_le _]. clear T.
  assert (A : forall all, usable net = Some all -> len used <= len all).
  { intros all E. apply len_incl; auto. intros a [v ?]%U. eapply in_usable; eauto. }
  destruct (aims net Dropped).
  - pass H as all E. injection H as <-. specialize (A _ eq_refl). apply Z.max_lub; auto.
    apply ceil_div_le; clear - K D A M Q; nia.
  - assert (L : ceil_div worth m <= len used) by (apply ceil_div_le; lia).
    destruct (match usable net with Some _ => _ | None => _ end) eqn:X; injection H as <-.
    + destruct (usable net); [|easy]. specialize (A _ eq_refl). lia.
    + destruct (by_extent net) eqn:E.
      * pose proof (span_le_value V R E). unfold span in *.
        assert (B :
          len used <= len (range (lowest (channels net P)) (highest (channels net P) + 1))).
        { apply len_incl; auto. intros a [v ?%(in_extent V)]%U. apply in_range. lia. }
        rewrite range_len in B. lia.
      * destruct (aims_spec net Distinct) as [O|]; auto. unfold value. now rewrite O.
Qed.
