(** Lemmas 10 and 12: the most that a filling of a band earns, and the search through fillings. *)

From Capverify Require Export Nodes.

(** [relax offers base] should give, for each state, the most earned by placing cells that
    [offers] lists with their earnings, and then taking [base]. It is a hint, and is tested. *)
Definition relaxation := list (Z * Z) -> (Z -> Z) -> Z -> Z.

Section Fillings.
  Context (all keys : list Z) (c : Z -> Z -> Z) (G : graph) (longest : Z).
  (** [moves v] lists each state in which v need not wait, with the state after placing it. *)
  Context (moves : Z -> list (Z * Z)) (relax : relaxation).
  Context (may_use : Z -> Z -> bool) (earns : Z -> Z -> Z).

  Definition moves_of v :=
    map (fun s => (s, placed G s v)) (filter (fun s => wait G s v <=? 0) keys).

  Definition graph_holds :=
    is_state G 0 && forallb (fun x => wait G 0 x <=? 0) all
    && forallb (fun s => let after := ticked G s in is_state G after && forallb (fun x =>
         (wait G s x <=? longest) && (wait G after x <=? Z.max (wait G s x - 1) 0)) all) keys
    && forallb (fun v => let row := c v in forallb (fun '(s, after) => is_state G after
         && forallb (fun x => wait G after x <=? Z.max (wait G s x) (row x)) all) (moves v)) all.

  (** After [longest] channels nothing waits, so a wider gap need not be walked. *)
  Definition gap a b := Z.to_nat (Z.min (b - a) longest).
  Fixpoint ticks n s := match n with O => s | S m => ticks m (ticked G s) end.

  Definition stage a (base : Z -> Z) :=
    let offers := map (fun v => (v, earns v a)) (filter (fun v => may_use v a) all) in
    let best := relax offers base in
    require forallb (fun s => base s <=? best s) keys
      && forallb (fun '(v, e) =>
        forallb (fun '(s, after) => best after + e <=? best s) (moves v)) offers;
    Some best.

  (** Each channel with its table, from the top down. Without [keep], only the lowest remains. *)
  Fixpoint pass (keep : bool) channels :=
    match channels with
    | [] => Some []
    | a :: higher =>
        do above <- pass keep higher;
        do best <- stage a match above with
                           | [] => fun _ => 0
                           | (b, next) :: _ => let n := gap a b in
                                               tabulate keys (fun s =>
                                                 next (ticks n s)) (fun _ => 0)
                           end;
        Some ((a, best) :: if keep then above else [])
    end.

  (** Add the nodes in which v takes channel a. Merging waits until there are over [most]. *)
  Definition offer at_place (price : Z -> Z) a most layer v :=
    if may_use v a then
      let wider := flat_map (fun x =>
        if (wait G (at_state x) v <=? 0) && is_open at_place v x
        then [Build_node (placed G (at_state x) v) (unmet x - at_place v) (score x - price v)]
        else []) layer ++ layer in
      if most <? len wider then merged G wider else wider
    else layer.

  (** A node's score is the worth of its open demands. *)
  Fixpoint none_serves at_place price (stages : list (Z * (Z -> Z))) layer :=
    match stages with
    | [] => forallb (fun x => negb (unmet x =? 0)) layer
    | (a, best) :: above =>
        let hopeful := filter (fun x => score x <=? best (at_state x)) layer in
        let n := match above with [] => O | (b, _) :: _ => gap a b end in
        none_serves at_place price above
          (merged G (map (fun x => Build_node (ticks n (at_state x)) (unmet x) (score x))
             (fold_left (offer at_place price a (4 * len hopeful)) all hopeful)))
    end.

  Context (Keys : keys = range 0 (states G)) (Moves : forall v, moves v = moves_of v).
  Context (Holds : graph_holds = true).
  Context (filling : list (Z * Z)) (Keeps : keeps c filling).
  Context (Offered : forall t, In t filling -> In (fst t) all /\ may_use (fst t) (snd t) = true).

  Lemma in_keys s : In s keys <-> is_state G s = true.
  Proof. rewrite Keys, in_range. unfold is_state. clear. lia. Qed.

  Lemma ticks_wait n : forall s, In s keys -> In (ticks n s) keys /\
    forall x, In x all ->
      wait G s x <= longest /\ wait G (ticks n s) x <= Z.max (wait G s x - Z.of_nat n) 0.
  Proof.
    apply andb_prop in Holds as [[_ K]%andb_prop _].
    induction n; intros s I; pose proof (all_in K I) as [J%in_keys X]%andb_prop; cbn [ticks];
      [|destruct (IHn _ J) as [? Y]]; split; auto; intros x A; pose proof (all_in X A) as E;
      cbv beta in E.
    - clear - E. lia.
    - specialize (Y x A). clear - E Y. lia.
  Qed.

  (** [l] is what remains of the filling when it reaches channel [a] in state [s]. *)
  Record remains a s l : Prop := {
    rest_state : In s keys;
    rest_nodup : NoDup l;
    rest_incl : incl l filling;
    rest_above : forall t, In t l -> a <= snd t;
    rest_waits : waits G s a l }.

  Lemma remains_start a :
    NoDup filling -> (forall t, In t filling -> a <= snd t) -> remains a 0 filling.
  Proof.
    apply andb_prop in Holds as [[[I%in_keys Z]%andb_prop _]%andb_prop _].
    intros N A. split; auto using incl_refl. intros t H. specialize (A t H).
    apply Offered, proj1, (all_in Z) in H. clear - A H. lia.
  Qed.

  Lemma remains_placed a s l v :
    remains a s l -> In (v, a) l -> exists r, Permutation l ((v, a) :: r) /\
    wait G s v <= 0 /\ In (s, placed G s v) (moves v) /\ remains a (placed G s v) r.
  Proof.
    intros [I N Sub A W] H. destruct (take_out _ _ H) as [r E]. exists r.
    assert (Z : wait G s v <= 0) by (apply W in H; simpl in H; clear - H; lia).
    assert (M : In (s, placed G s v) (moves v)).
    { rewrite Moves. apply (in_map (fun s => (s, placed G s v))), filter_In. now rewrite Z.leb_le. }
    assert (L : incl r l) by (intros t ?; rewrite E; now right).
    rewrite E in N. apply NoDup_cons_iff in N as [New N]. apply andb_prop in Holds as [_ K].
    pose proof (all_in (all_in K (proj1 (Offered _ (Sub _ H)))) M) as [J%in_keys X]%andb_prop.
    repeat split; auto; [now intros t ?%L%Sub|]. intros t T.
    assert (D : (v, a) <> t) by congruence. apply L in T. apply Keeps in D; auto.
    specialize (A t T). specialize (W t T). apply Sub, Offered, proj1, (all_in X) in T.
    simpl in D, T. clear - A W T D. lia.
  Qed.

  Lemma remains_ticked a b s l : remains a s l -> a < b -> (forall t, In t l -> b <= snd t) ->
    remains b (ticks (gap a b) s) l.
  Proof.
    intros [I N Sub A W] L B. destruct (ticks_wait (gap a b) s I) as [J X]. split; auto.
    intros t T. specialize (B t T). specialize (W t T). apply Sub, Offered, proj1, X in T.
    revert T. generalize (wait G (ticks (gap a b) s) (fst t)). unfold gap. clear - B W L. lia.
  Qed.

  Definition earned (l : list (Z * Z)) := sum (fun t => earns (fst t) (snd t)) l.
  Definition on channels (l : list (Z * Z)) := forall t, In t l -> In (snd t) channels.
  Definition caps channels a (best : Z -> Z) :=
    forall s l, remains a s l -> on channels l -> earned l <= best s.
  Fixpoint all_cap (stages : list (Z * (Z -> Z))) :=
    match stages with
    | [] => True
    | (a, best) :: above => caps (map fst stages) a best /\ all_cap above
    end.

  Lemma stage_caps a higher base best : stage a base = Some best ->
    caps higher a base -> caps (a :: higher) a best.
  Proof.
    unfold stage. intros H B. pass H as K. injection H as E. rewrite E in K.
    apply andb_prop in K as [K M].
    intros s l. revert s. induction l as [l IH] using (induction_ltof1 _ (@length _)). intros s R O.
    destruct (find (fun t => snd t =? a) l) as [[v b]|] eqn:F.
    - apply find_some in F as [H F%Z.eqb_eq]. simpl in F. subst b.
      destruct (remains_placed _ _ _ _ R H) as (r & Q & _ & Mv & R').
      assert (I :
        In (v, earns v a) (map (fun v => (v, earns v a)) (filter (fun v => may_use v a) all))).
      { apply (in_map (fun v => (v, earns v a))), filter_In, (Offered (v, a)), R, H. }
      pose proof (all_in (all_in M I) Mv) as L. apply IH in R'.
      + unfold earned in *. rewrite (sum_perm _ _ _ Q). simpl in *. clear - L R'. lia.
      + unfold ltof. rewrite (Permutation_length Q). auto.
      + intros t T. apply O. rewrite Q. now right.
    - transitivity (base s); [|apply Z.leb_le, (all_in K), R]. apply B; auto.
      intros t T. destruct (O t T); auto. apply (find_none _ _ F), Z.eqb_neq in T. congruence.
  Qed.

  Lemma lowest_of b higher l :
    increasing (b :: higher) -> on (b :: higher) l -> forall t, In t l -> b <= snd t.
  Proof. intros [_ F]%increasing_inv O t [H|H%F]%O; clear - H; lia. Qed.

  Lemma pass_caps keep channels :
    increasing channels -> forall stages, pass keep channels = Some stages ->
    match channels, stages with
    | [], [] => True
    | a :: _, (b, best) :: _ => a = b /\ caps channels a best
    | _, _ => False
    end /\ (keep = true -> map fst stages = channels /\ all_cap stages).
  Proof.
    induction channels as [|a higher IH]; simpl; intros I stages H; [now injection H as <-|].
    pass H as above E. pass H as best K. injection H as <-. apply increasing_inv in I as [I F].
    destruct (IH I _ eq_refl) as [C Kept]. apply (stage_caps _ higher) in K.
    - split; auto. intros T. destruct (Kept T) as [M ?]. rewrite T. simpl. now rewrite M.
    - intros s l R O. destruct higher as [|b h], above as [|[? next] ?]; try easy.
      + destruct l as [|t l]; [easy|]. destruct (O t). now left.
      + destruct C as [<- C]. rewrite Keys, tabulate_eq. fold (is_state G s).
        rewrite (proj1 (in_keys s)) by apply R. apply C; auto.
        apply remains_ticked; eauto using lowest_of, in_eq.
  Qed.

  Section Search.
    Context (at_place price : Z -> Z) (Earns :
      forall t, In t filling -> price (fst t) <= earns (fst t) (snd t)).
    Context (Open : forall l v x, NoDup l -> incl l filling -> In v (map fst l) ->
               unmet x = code at_place l -> is_open at_place v x = true).

    Definition follows a layer l :=
      exists s, remains a s l /\ holds layer s (code at_place l) (code price l).

    Lemma offer_follows a most layer l v : follows a layer l ->
      exists r, follows a (offer at_place price a most layer v) r /\ incl r l /\ ~ In (v, a) r.
    Proof.
      intros (s & R & x & X & <- & Ho & Hs). unfold offer.
      assert (Either : forall m s k z, holds m s k z ->
                holds (if most <? len m then merged G m else m) s k z)
        by (intros; cases; auto using merged_holds).
      destruct (in_dec (fun x y : Z * Z => ltac:(decide equality;
        apply Z.eq_dec) : {x = y} + {x <> y}) (v, a) l)
        as [H|H].
      - destruct (remains_placed _ _ _ _ R H) as (r & Q & W%Z.leb_le & _ & R'). exists r.
        destruct (Offered (v, a)) as [_ U]; [now apply R|]. simpl in U. rewrite U. repeat split.
        + eexists. split; [exact R'|]. apply Either. eexists. split.
          * apply in_or_app. left. apply in_flat_map. exists x. split; auto.
            rewrite W, (Open l); auto; try apply R.
            -- now left.
            -- exact (in_map fst _ _ H).
          * unfold code in *. rewrite (sum_perm _ _ _ Q) in Ho. rewrite (sum_perm _ _ _ Q) in Hs.
            simpl in *. clear - Ho Hs. lia.
        + intros t T. rewrite Q. now right.
        + apply rest_nodup in R. rewrite Q in R. now inversion R.
      - exists l. repeat split; auto using incl_refl. exists (at_state x). split; auto.
        destruct (may_use v a); [apply Either|]; exists x; auto using in_or_app.
    Qed.

    Lemma offers_follow a most vs : forall layer l, follows a layer l ->
      exists r, follows a (fold_left (offer at_place price a most) vs layer) r /\ incl r l /\
                forall v, In v vs -> ~ In (v, a) r.
    Proof.
      induction vs as [|v vs IH]; intros layer l F; [exists l; auto using incl_refl|].
      destruct (offer_follows _ most _ _ v F) as (m & (r & ? & I & ?)%IH & J & ?). exists r.
      repeat split; eauto using incl_tran. intros u [<-|]; auto.
    Qed.

    Lemma none_serves_ok stages : increasing (map fst stages) -> all_cap stages ->
      forall layer l a, follows a layer l -> on (map fst stages) l -> hd a (map fst stages) = a ->
      none_serves at_place price stages layer = false.
    Proof.
      induction stages as [|[b best] above IH]; simpl; intros I C layer l a F O E.
      - destruct l as [|t l]; [|destruct (O t); now left].
        destruct F as (_ & _ & x & X & _ & Ho & _).
        apply not_true_is_false. intros H. apply (all_in H) in X. now rewrite Ho in X.
      - subst b. apply increasing_inv in I as [I Lt]. destruct C as [C Cs].
        set (hopeful := filter _ layer).
        destruct (offers_follow a (4 * len hopeful) all hopeful l)
          as (r & (s & R & x & X & <- & Hx) & Sub & Gone).
        { destruct F as (s & R & x & X & <- & ? & Hs). exists (at_state x). split; auto. exists x.
          repeat split; auto. apply filter_In. split; auto. apply Z.leb_le.
          rewrite Hs, <- (C _ _ R O). apply sum_le. intros t T. now apply Earns, R. }
        assert (O' : on (map fst above) r).
        { intros [v b] T. destruct (O _ (Sub _ T)) as [E|]; auto. simpl in E. subst b.
          destruct (Gone v); auto. now apply (Offered (v, a)), R. }
        apply (IH I Cs _ r (hd a (map fst above))); auto; [|now destruct above].
        eexists. split; [|apply merged_holds; eexists; split; [apply in_map, X|simpl; eauto]].
        destruct above as [|[b ?] ?]; [exact R|]. simpl in *.
        apply remains_ticked; eauto using lowest_of.
    Qed.
  End Search.
End Fillings.
