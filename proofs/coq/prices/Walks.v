(** Lemmas 3 to 5: prices on walks, and the search through all orders. *)

From Capverify Require Export Nodes.

Record walk_proof := {
  walk_cap : Z; walk_cosite : list Z; walk_scale : Z; walk_prices : list Z;
  potentials : list Z; walk_search : option Z }.

Section Walks.
  Context (net : instance) (all : list Z) (c : Z -> Z -> Z) (G : graph) (q : Z) (p h : Z -> Z).

  Definition loss s v := h s + q * wait G s v - p v - h (placed G s v).

  Definition steps_hold :=
    is_state G 0 && forallb (fun x => wait G 0 x <=? 0) all
    && forallb (fun s => forallb (fun v =>
         let after := placed G s v in let advance := wait G s v in let row := c v in
         is_state G after && (0 <=? loss s v)
         && forallb (fun x => wait G after x <=? Z.max (wait G s x - advance) (row x)) all) all)
       (range 0 (states G)).

  Definition extend at_place slack layer :=
    merged G (flat_map (fun x => flat_map (fun v =>
      let total := score x + loss (at_state x) v in
      if (total <=? slack) && is_open at_place v x
      then [Build_node (placed G (at_state x) v) (unmet x - at_place v) total] else []) all) layer).

  Definition no_walk bottom slack :=
    let wanted v := demand (net v) in
    let at_place := memo (size net + 1) (place wanted) in
    let start := [Build_node 0 (sum (fun v => at_place v * wanted v) all) 0] in
    match sum wanted all with
    | Zpos steps => forallb (fun x => slack <? score x + h (at_state x) - bottom)
                      (deepen (extend at_place slack) steps start)
    | _ => false
    end.

  (** The state in which the walk through these pairs ends, and what it loses. *)
  Fixpoint final s (l : list (Z * Z)) :=
    match l with [] => s | t :: r => final (placed G s (fst t)) r end.
  Fixpoint losses s (l : list (Z * Z)) :=
    match l with [] => 0 | t :: r => loss s (fst t) + losses (placed G s (fst t)) r end.

  Context (A : all = cells net) (Q : 1 <= q) (S : steps_hold = true).

  Lemma step_holds s v : is_state G s = true -> is_cell net v ->
    is_state G (placed G s v) = true /\ 0 <= loss s v /\
    forall x, is_cell net x -> wait G (placed G s v) x <= Z.max (wait G s x - wait G s v) (c v x).
  Proof.
    intros I C. apply andb_prop in S as [_ K]. subst all.
    assert (H : In s (range 0 (states G))) by (apply in_range; unfold is_state in I; clear - I;
      lia).
    apply (all_in K) in H. apply (all_cells H), andb_prop in C as [[? ?%Z.leb_le]%andb_prop X].
    repeat split; auto. now intros x ?%(all_cells X)%Z.leb_le.
  Qed.

  Lemma walk_stays l : (forall t, In t l -> is_cell net (fst t)) ->
    forall s, is_state G s = true -> is_state G (final s l) = true /\ 0 <= losses s l.
  Proof.
    induction l as [|t l IH]; simpl; intros C s I; [easy|].
    destruct (step_holds s (fst t)) as (I' & ? & _); auto.
    destruct (IH (fun t H => C t (or_intror H)) _ I'). split; auto using Z.add_nonneg_nonneg.
  Qed.

  Lemma walk_length top l : sorted snd l -> NoDup l -> keeps c l ->
    (forall x, In x l -> is_cell net (fst x) /\ snd x <= top) ->
    forall s t, is_state G s = true -> waits G s t l -> t <= top ->
    losses s l + sum (fun x => p (fst x)) l + h (final s l) - h s <= q * (top - t).
  Proof.
    induction 1 as [|x l _ IH F]; intros N K C s t I W T; simpl; [clear - Q T; nia|].
    apply NoDup_cons_iff in N as [Nx N]. rewrite Forall_forall in F.
    destruct (C x) as [Cx Tx]; [now left|]. destruct (step_holds s (fst x)) as (I' & _ & X); auto.
    pose proof (W x (or_introl eq_refl)) as Wx.
    assert (E : let s' := placed G s (fst x) in
      losses s' l + sum (fun x => p (fst x)) l + h (final s' l) - h s'
        <= q * (top - (t + wait G s (fst x)))).
    - apply (IH N) with (s := placed G s (fst x)); auto; [..|clear - Wx Tx; lia].
      + intros y z ? ?. apply K; now right.
      + intros. apply C. now right.
      + intros y Hy. assert (D : x <> y) by congruence. apply K in D; simpl; auto.
        specialize (F y Hy). specialize (W y (or_intror Hy)).
        specialize (X _ (proj1 (C y (or_intror Hy)))). clear - D F W X Wx. lia.
    - unfold loss. cbv zeta in E. clear - E. lia.
  Qed.

  Context (R : proper net) (O : objective net <> Dropped) (P : plan) (V : valid net P).
  Let walk := sort snd (pairs net P).

  Lemma walk_cells t : In t walk -> is_cell net (fst t).
  Proof. now intros ?%in_sort%in_pairs. Qed.

  Lemma walk_sum f : sum (fun t => f (fst t)) walk = sum (fun v => f v * demand (net v)) all.
  Proof.
    unfold walk. rewrite (sum_perm _ _ _ (proj2 (sort_ok _ _))), sum_pairs, A.
    apply sum_ext. intros v C%in_cells. now rewrite (demand_met _ _ V).
  Qed.

  Lemma start_state : is_state G 0 = true.
  Proof. unfold steps_hold in S. now ands. Qed.

  Lemma plan_walk : keeps c (pairs net P) ->
    losses 0 walk + sum (fun v => p v * demand (net v)) all + h (final 0 walk) - h 0
      <= q * span net P.
  Proof.
    intros K. rewrite <- walk_sum. apply walk_length; try apply start_state.
    - apply sort_ok.
    - unfold walk. rewrite (proj2 (sort_ok _ _)). apply pairs_nodup, V.
    - intros x y ?%in_sort ?%in_sort. now apply K.
    - intros x [? ?%(in_extent V)]%in_sort%in_pairs. tauto.
    - intros x [C H%(in_extent V)]%in_sort%in_pairs. apply andb_prop in S as [[_ Z]%andb_prop _].
      rewrite A in Z. apply (all_cells Z) in C. clear - C H. lia.
    - destruct (extremes V R O) as [[v ?%(in_extent V)] _]. tauto.
  Qed.

  Lemma no_walk_ok bottom slack : (forall s, is_state G s = true -> bottom <= h s) ->
    no_walk bottom slack = true -> slack < losses 0 walk + h (final 0 walk) - bottom.
  Proof.
    unfold no_walk. set (at_place := memo _ _). intros B H. apply Z.nle_gt. intros L.
    destruct (sum _ all) as [|steps|] eqn:E in H; try easy.
    pose (I k layer :=
      exists s l most, len l = k /\ NoDup l /\ incl l walk /\ is_state G s = true /\
      holds layer s (code at_place l) most /\ most + losses s l + h (final s l) - bottom <= slack).
    match type of H with forallb _ ?last = _ => assert (J : I 0 last) end.
    { apply deepen_ind; [now intros k (? & ? & ? & _ & _ & _ & _ & (? & [] & _) & _)| |easy|].
      - intros k layer K (s & [|t l] & most & Hl & N & Hi & Hs & (x & Hx & <- & Ho & Hm) & Hb);
          [unfold len in Hl; simpl in Hl; clear - Hl K; lia|].
        destruct (incl_cons_inv Hi) as [Ct%walk_cells Hi'].
        destruct (step_holds _ _ Hs Ct) as (Hs' & _).
        destruct (walk_stays l (fun t H => walk_cells t (Hi' t H)) _ Hs') as [Bf%B Nl].
        exists (placed G (at_state x) (fst t)), l, (most + loss (at_state x) (fst t)).
        rewrite len_cons in Hl. cbn [losses final] in Hb.
        repeat split; auto; [clear - Hl; lia|now inversion N| |clear - Hb; lia].
        apply merged_holds. eexists. split.
        + apply in_flat_map. exists x. split; auto. apply in_flat_map. exists (fst t).
          split; [now rewrite A; apply in_cells|].
          rewrite (digit_open (size net) (fun v => demand (net v)) at_place (t :: l)); simpl; auto.
          * replace (_ <=? slack) with true by (clear - Hb Hm Bf Nl; lia). now left.
          * apply memo_eq.
          * intros y ?%Hi. now apply walk_cells.
          * intros u C. rewrite <- (demand_met _ _ V), <- (tally_pairs net) by auto.
            apply (tally_incl u (t :: l)); auto. now intros y ?%Hi%in_sort.
        + unfold code in *. simpl in *. clear - Ho Hm. lia.
      - exists 0, walk, 0. repeat split; auto using incl_refl, start_state.
        + rewrite len_sum, (walk_sum (fun _ => 1)), <- E. apply sum_ext. intros. apply Z.mul_1_l.
        + unfold walk. rewrite (proj2 (sort_ok _ _)). apply pairs_nodup, V.
        + eexists. split; [now left|]. unfold code. now rewrite walk_sum. }
    destruct J as (s & [|] & most & Hl & _ & _ & _ & (x & Hx%(all_in H) & <- & _ & Hm) & Hb);
      [|easy].
    simpl in Hb. clear - Hx Hm Hb. lia.
  Qed.
End Walks.

(** [explore n c limit] should number the states breadth first, giving up past [limit]. *)
Definition span_by_walks (explore : Z -> (Z -> Z -> Z) -> Z -> graph) (net : instance) proof :=
  let q := walk_scale proof in let all := cells net in
  require (1 <=? q) && (len (walk_prices proof) =? size net)
    && forallb (Z.leb 0) (walk_prices proof);
  do c <- lowered net (walk_cap proof) (walk_cosite proof);
  let G := explore (size net) c (len (potentials proof)) in
  let p := indexed (walk_prices proof) in let h := indexed (potentials proof) in
  require (states G =? len (potentials proof)) && steps_hold all c G q p h;
  let bottom := lowest (map h (range 0 (states G))) in
  let total := sum (fun v => p v * demand (net v)) all + bottom - h 0 in
  match walk_search proof with
  | None => Some (ceil_div total q)
  | Some B => require (0 <=? B) && no_walk net all G q p h bottom (q * B - total); Some (B + 1)
  end.

Lemma span_by_walks_ok explore net proof L P : proper net -> objective net <> Dropped ->
  span_by_walks explore net proof = Some L -> valid net P -> L <= span net P.
Proof.
  unfold span_by_walks. intros R O H V. pass H as E. pass H as c K. pass H as S.
  apply andb_prop in E as [[Q%Z.leb_le _]%andb_prop _]. apply andb_prop in S as [_ S].
  set (G := explore _ _ _) in *. set (h := indexed (potentials proof)) in *.
  set (bottom := lowest _) in *.
  assert (B : forall s, is_state G s = true -> bottom <= h s).
  { intros s I. apply lowest_le, in_map, in_range. unfold is_state in I. clear - I. lia. }
  pose proof (plan_walk _ _ _ _ _ _ _ eq_refl Q S R O P V (lowered_kept _ _ _ _ _ K V)) as W.
  destruct (walk_search proof) as [top|].
  - pass H as N. injection H as <-. apply andb_prop in N as [_ N].
    eapply no_walk_ok in N; eauto. clear - W N Q. nia.
  - injection H as <-. edestruct (walk_stays net (cells net) c G)
      with (l := sort snd (pairs net P)) (s := 0)
      as [F%B N]; eauto using walk_cells, start_state.
    apply ceil_div_le; clear - W F N Q; lia.
Qed.

Definition bound_by_walks explore (net : instance) proof :=
  require negb (aims net Dropped);
  do found <- span_by_walks explore net proof;
  let L := Z.max 0 found in
  if match usable net with
     | Some all => empty all || (highest all - lowest all <? L)
     | None => false
     end
  then Some None else Some (Some (if by_extent net then L else 0)).

Theorem bound_by_walks_ok explore net proof b :
  proper net -> bound_by_walks explore net proof = Some b -> is_bound net b.
Proof.
  unfold bound_by_walks. intros R H P V. destruct (aims_spec net Dropped) as [|O]; [easy|].
  simpl in H.
  pass H as L E. apply (span_by_walks_ok _ _ _ _ P R O) in E; auto.
  destruct (match usable net with Some _ => _ | None => _ end) eqn:U; injection H as <-.
  - destruct (usable net) as [all|] eqn:A; [|easy]. destruct (extremes V R O) as [[u Hu] [v Hv]].
    pose proof (in_extent V Hu). apply (in_usable V A) in Hu, Hv.
    pose proof (lowest_le _ _ Hu). pose proof (highest_ge _ _ Hv). unfold span in E.
    replace (empty all) with false in U by now destruct all. lia.
  - destruct (by_extent net) eqn:X; [|now apply value_nonneg]. pose proof (span_le_value V R X).
    lia.
Qed.
