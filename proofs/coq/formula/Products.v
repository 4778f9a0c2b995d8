(** Lemma 8 for clauses 4: intermodulation. *)

From Capverify Require Export Rules.

Fixpoint twos {A} (l : list A) :=
  match l with [] => [] | x :: rest => map (pair x) rest ++ twos rest end.

Lemma in_twos {A} (x y : A) l : In (x, y) (twos l) -> In x l /\ In y l.
Proof. induction l; simpl; [easy|]. intros [(? & [= <- <-] & ?)%in_map_iff|]%in_app_or; tauto. Qed.

Section Group.
  Context (net : instance) (L : layout) (n : Z) (g : group).

  Definition transmitters := each v of members g, map (pair v) (positions net v).
  Definition differences :=
    let all :=
      set_of (each v of members g, values L v) in set_of (each a of all, map (Z.sub a) all).
  (** The group keeps a + b away from c + d. *)
  Definition rivals a b c d := guardsb g a b c d || guardsb g c d a b.

  Definition group_atoms D :=
    (each i of transmitters, map (On n i) (values L (fst i)))
    ++ (each (i, j) of twos transmitters, map (Apart n i j) D)
    ++ each (i, j) of twos transmitters, map (Near n (spacing g) i j) D.

  Definition group_clauses D :=
    let s := spacing g in
    let alike := each d of D, map (pair d) (filter (fun e => Z.abs (d - e) <? s) D) in
    (each i of transmitters, let X := channel L (fst i) (snd i) in each a of values L (fst i),
     [[below X a; at_least X (a + 1); Is (On n i a)];
      [Not (On n i a); at_least X a]; [Not (On n i a); below X (a + 1)]])
    ++ (each (i, j) of twos transmitters,
        (each a of values L (fst i), each b of values L (fst j),
         [[Not (On n i a); Not (On n j b); Is (Apart n i j (a - b))]])
        ++ each (d, e) of alike, [[Not (Apart n i j d); Is (Near n s i j e)]])
    ++ each ((i, j), (k, m)) of twos (twos transmitters),
       (each d of only_if (rivals i m j k) D, [[Not (Apart n i j d); Not (Near n s k m d)]])
       ++ each d of only_if (rivals i k j m) D, [[Not (Apart n i j d); Not (Near n s k m (- d))]].

  Context (P : plan) (total : Z -> Z) (M : laid net L P total) (G : In g (groups net)).
  Notation sent := (sent net L P).

  Lemma in_transmitters i : In i transmitters ->
    In (fst i) (members g) /\ is_cell net (fst i) /\ 0 <= snd i < demand (net (fst i)).
  Proof.
    intros (v & H & (k & <- & ?%in_range)%in_map_iff)%in_flat_map. simpl.
    eauto using (wf_groups _ M).
  Qed.

  Definition live i := In i transmitters /\ sending P i = true.

  Lemma guarded a b c d : live a -> live b -> live c -> live d -> guardsb g a b c d = true ->
    spacing g <= Z.abs (sent a + sent b - sent c - sent d).
  Proof.
    intros A B C D X%guardsb_iff. set (h i := (fst i, sent i)).
    assert (S : forall i, live i -> sends P g (h i)).
    { intros i [(? & _ & ?)%in_transmitters ?%Z.ltb_lt]. split; auto. apply (laid_served _ _ _ _ M).
      simpl. lia. }
    apply (guards_map g g h live) in X; auto; [apply (products_kept _ _ M) in X; auto|].
    intros [u j] [v k] [(_ & U & J)%in_transmitters _] [(_ & _ & K)%in_transmitters _] [= <- E].
    unfold Layout.sent in E. simpl in *. f_equal. pose proof (wf_numbers _ M _ U).
    pose proof (laid_rising _ _ _ _ M u j k U). pose proof (laid_rising _ _ _ _ M u k j U). lia.
  Qed.

  Lemma rivals_apart a b c d : rivals a b c d = true ->
    In a transmitters -> In b transmitters -> In c transmitters -> In d transmitters ->
    sending P a && sending P b && sending P c && sending P d = true ->
    spacing g <= Z.abs (sent a + sent b - sent c - sent d).
  Proof.
    intros [X|X]%orb_prop ? ? ? ? ?; ands; apply guarded in X; try (now split); clear - X; lia.
  Qed.

  Theorem group_sat D : sat (meaning net L P total) (group_clauses D).
  Proof.
    repeat apply sat_app; apply sat_each.
    - intros i (_ & C & K)%in_transmitters. apply sat_each. intros a A.
      pose proof (laid_ladder _ _ _ _ M _ _ C K) as R.
      pose proof (fun E => proj1 (value_is_sent _ _ _ _ M _ _ a C K A E)) as S.
      clauses; cbn [existsb]; rewrite ?(reads_below _ R), ?(reads_at_least _ _ _ R);
        simpl; unfold sending, Layout.sent; clear - S; lia.
    - intros [i j] _. apply sat_app; [clauses; simpl; clear; lia|]. apply sat_each.
      intros [d e] (? & _ & (? & [= -> ->] & [_ H]%filter_In)%in_map_iff)%in_flat_map. clauses.
      simpl. clear - H. lia.
    - intros [[i j] [k m]] [[Hi Hj]%in_twos [Hk Hm]%in_twos]%in_twos.
      apply sat_app; (destruct rivals eqn:X; [|easy]); pose proof (rivals_apart _ _ _ _ X) as K;
        do 4 specialize (K ltac:(assumption)); apply sat_each; intros d _; clauses; simpl;
        clear - K; lia.
  Qed.
End Group.

(** The groups of three or more transmitters, each with its number and its differences. *)
Definition large_groups net L :=
  each (n, g) of combine (range 0 (len (groups net))) (groups net),
  if 2 <? len (transmitters net g) then [(n, g, differences L g)] else [].

Theorem products_sat net L P total : laid net L P total ->
  sat (meaning net L P total) (each (n, g, D) of large_groups net L, group_clauses net L n g D).
Proof.
  intros M. apply sat_each. intros ? ([n g] & G%in_combine_r & H)%in_flat_map.
  destruct (2 <? _); [|easy]. destruct H as [<-|[]]. now apply group_sat.
Qed.
