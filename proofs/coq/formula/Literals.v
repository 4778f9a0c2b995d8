(** Variables named by what they mean, ladders of them, and the numbers that LRAT knows them by. *)

From Capverify Require Export Lrat Network.

Inductive quantity := Channel (v k : Z) | Low | Total (n : Z).

(** A transmitter is here a cell and the position k, from 0, of one of its
    channels. [g] tells groups apart. *)
Inductive atom :=
| Yes
| Spare
| AtLeast (q : quantity) (a : Z)
| Uses (v a : Z)
| On (g : Z) (i : Z * Z) (a : Z)
| Apart (g : Z) (i j : Z * Z) (d : Z)
| Near (g s : Z) (i j : Z * Z) (d : Z)
| InUse (a : Z).

Inductive literal := Is (x : atom) | Not (x : atom).
Definition neg l := match l with Is x => Not x | Not x => Is x end.

Definition atom_eq_dec (x y : atom) : {x = y} + {x <> y}.
Proof. repeat (apply Z.eq_dec || decide equality). Defined.
Definition literal_eq_dec (x y : literal) : {x = y} + {x <> y}.
Proof. decide equality; apply atom_eq_dec. Defined.

Notation "'each' x 'of' l , e" :=
  (flat_map (fun x => e) l) (at level 200, x pattern, l at level 100).
Definition only_if {A} (b : bool) (l : list A) := if b then l else [].

(** A list cut in halves, so that [next_up] takes few steps. *)
Inductive halves := Whole (l : list Z) | Cut (most : Z) (lower upper : halves).
Fixpoint halved depth l :=
  match depth, l with
  | S depth, _ :: _ :: _ :: _ =>
      let n := Nat.div2 (length l) in let lower := firstn n l in
      Cut (highest lower) (halved depth lower) (halved depth (skipn n l))
  | _, _ => Whole l
  end.
Fixpoint seek a t :=
  match t with
  | Whole l => next_up a l
  | Cut most lower upper =>
      if most <? a then seek a upper
      else match seek a lower with None => seek a upper | found => found end
  end.

Lemma seek_next_up a depth : forall l, seek a (halved depth l) = next_up a l.
Proof.
  assert (E : forall l m, next_up a (l ++ m) = match next_up a l
    with None => next_up a m | found => found end)
    by (induction l; intros; simpl; cases; auto).
  induction depth as [|depth IH]; auto. intros [|x [|y [|z r]]]; auto. cbn [halved seek].
  generalize (x :: y :: z :: r). intros l. set (n := Nat.div2 _). rewrite !IH.
  transitivity (next_up a (firstn n l ++ skipn n l)); [|now rewrite firstn_skipn]. rewrite E.
  destruct (next_up a (firstn n l)) eqn:F; cases; auto. apply find_some in F as [?%highest_ge ?].
  lia.
Qed.

Record ladder := { counts : quantity; rungs : list Z; finder : halves }.
Definition ladder_over q values := let r := set_of values in Build_ladder q r (halved 40 r).
Definition at_least X a :=
  match seek a (finder X) with
  | None => Not Yes
  | Some b => if b =? hd 0 (rungs X) then Is Yes else Is (AtLeast (counts X) b)
  end.
Definition below X a := neg (at_least X a).
Definition ladder_atoms X := map (AtLeast (counts X)) (tl (rungs X)).

Definition steps X := each (a, b) of combine (rungs X) (tl (rungs X)), [[below X b; at_least X a]].
(** X ≥ Y + d. *)
Definition above X Y d := each a of rungs Y, [[below Y a; at_least X (a + d)]].

Section Truth.
  Context (truth : atom -> bool).
  Definition is_true l := match l with Is x => truth x | Not x => negb (truth x) end.
  Definition sat (clauses : list (list literal)) :=
    forall c, In c clauses -> existsb is_true c = true.

  Lemma neg_true l : is_true (neg l) = negb (is_true l).
  Proof. destruct l; simpl; auto using negb_involutive_reverse. Qed.

  Lemma sat_nil : sat [].
  Proof. easy. Qed.
  Lemma sat_cons c cs : existsb is_true c = true -> sat cs -> sat (c :: cs).
  Proof. intros ? ? ? [<-|]; auto. Qed.
  Lemma sat_app a b : sat a -> sat b -> sat (a ++ b).
  Proof. intros ? ? ? [|]%in_app_or; auto. Qed.
  Lemma sat_each {A} (f : A -> _) l : (forall x, In x l -> sat (f x)) -> sat (flat_map f l).
  Proof. intros H c (x & I & ?)%in_flat_map. now apply (H x). Qed.
  Lemma sat_if b cs : (b = true -> sat cs) -> sat (only_if b cs).
  Proof. now destruct b; auto. Qed.

  (** The ladder stands at [x]. *)
  Record reads X x : Prop := {
    reads_rising : increasing (rungs X);
    reads_at_least : forall a, is_true (at_least X a) = (a <=? x) }.

  Lemma reads_below {X x} : reads X x -> forall a, is_true (below X a) = (x <? a).
  Proof. intros R a. unfold below. rewrite neg_true, (reads_at_least _ _ R). lia. Qed.

  Lemma ladder_reads q values x : truth Yes = true -> (forall a, truth (AtLeast q a) = (a <=? x)) ->
    In x values -> reads (ladder_over q values) x.
  Proof.
    intros Y T I%in_set_of. pose proof (set_of_increasing values) as S. split; auto. intros a.
    unfold at_least, ladder_over. cbn [finder rungs counts]. rewrite seek_next_up.
    pose proof (next_up_le a x _ S I) as N. destruct (next_up a _) as [b|] eqn:F.
    - apply find_some in F as [_ F].
      assert (a <= x -> b <= x) by (intros (? & [= ->] & ?)%N; auto). clear N.
      assert (hd 0 (set_of values) <= x).
      { destruct (set_of values); [easy|]. apply increasing_inv in S as [_ S].
        destruct I as [|?%S]; simpl; lia. }
      cases; simpl; rewrite ?Y, ?T; lia.
    - simpl. rewrite Y. destruct (Z.leb_spec a x); auto. now destruct N as (? & ? & _).
  Qed.

  Lemma steps_sat X x : reads X x -> sat (steps X).
  Proof.
    intros R. apply sat_each. intros [a b] H. apply sat_cons, sat_nil. simpl.
    rewrite (reads_below R), (reads_at_least _ _ R). enough (a < b) by lia.
    apply reads_rising in R. induction (rungs X) as [|c [|d l] IH]; try easy.
    apply increasing_inv in R as [S F]. destruct H as [[= <- <-]|]; auto using in_eq.
  Qed.

  Lemma above_sat X x Y y d : reads X x -> reads Y y -> y + d <= x -> sat (above X Y d).
  Proof.
    intros R S L. apply sat_each. intros a _. apply sat_cons, sat_nil. simpl.
    rewrite (reads_below S), (reads_at_least _ _ R). lia.
  Qed.
End Truth.

(** Split a goal [sat] into one for each form of clause. *)
Ltac clauses := repeat match goal with
  | |- sat _ [] => apply sat_nil
  | |- sat _ (_ :: _) => apply sat_cons
  | |- sat _ (_ ++ _) => apply sat_app
  | |- sat _ (only_if _ _) => apply sat_if; intros ?
  | |- sat _ (flat_map _ _) => apply sat_each; intros ? ?
  end.

Section Numbers.
  (** [number] is a hint. A literal that [name] does not lead back to counts as true. *)
  Context (name : Z -> atom) (number : atom -> Z).

  Definition encode l :=
    let x := match l with Is x | Not x => x end in let n := number x in
    if (0 <? n) && (if atom_eq_dec (name n) x then true else false)
    then match l with Is _ => n | Not _ => - n end else 1.

  Definition simplified c :=
    if mem 1 c then [] else
    match filter (fun x => negb (x =? -1)) c with
    | [] => [[2; -1]; [-2; -1]]
    | [x] => [[x; -1]]
    | rest => [rest]
    end.

  Definition add_clause '(last, db) (c : list Z) := (last + 1, put db (last + 1) (Some c)).
  Definition load formula :=
    add_clause (fold_left (fun s c =>
      fold_left add_clause (simplified (map encode c)) s) formula (0, Tip)) [1].

  Lemma load_refuted truth formula variables proof :
    name 1 = Yes -> truth Yes = true -> sat truth formula ->
    refutes variables (snd (load formula)) (fst (load formula)) proof = false.
  Proof.
    intros N Y S.
    set (model n := if 0 <? n then truth (name n) else (n <? 0) && negb (truth (name (- n)))).
    assert (T : model 1 = true) by (unfold model; simpl; congruence).
    assert (C : forall x, model x = true -> model (- x) = false).
    { intros x. unfold model. rewrite Z.opp_involutive. cases; try lia. }
    assert (A :
      forall s c, satisfies model (snd s) -> existsb model c = true ->
      satisfies model (snd (add_clause s c))).
    { intros [] c ? ?. apply satisfies_put; auto. congruence. }
    apply (refutes_ok model C), A; [|simpl; now rewrite T].
    assert (B : satisfies model (snd (0, Tip))) by now intros ? ?. revert B.
    generalize (0, @Tip (list Z)).
    induction formula as [|c formula IH]; simpl; auto. intros s B.
    apply IH; [intros d ?; apply S; now right|].
    destruct (proj1 (existsb_exists _ _) (S c (in_eq _ _))) as (l & I%(in_map encode) & L).
    assert (E : model (encode l) = true).
    { unfold encode. destruct (Z.ltb_spec 0 (number match l with Is x | Not x => x end)); auto.
      destruct atom_eq_dec as [E|]; auto. unfold model.
      destruct l; simpl in *; rewrite ?Z.opp_involutive, E; cases; lia. }
    unfold simplified. destruct (mem 1 _); auto.
    assert (F : existsb model (filter (fun x => negb (x =? -1)) (map encode c)) = true).
    { apply existsb_exists. exists (encode l). rewrite filter_In. repeat split; auto.
      destruct (Z.eqb_spec (encode l) (-1)) as [X|]; auto. apply C in T. simpl in T. congruence. }
    destruct (filter _ _) as [|x [|]]; [easy|..]; apply A; auto. simpl in *. lia.
  Qed.
End Numbers.

(** The atoms are variables 1, 2, ... in the order given, and the clauses are numbered likewise. *)
Definition refuted (numbering : list atom -> atom -> Z) atoms formula proof :=
  let atoms := Yes :: Spare :: atoms in
  let name := lookup (Array (Spare :: atoms)) (fun _ => Spare) in
  let (last, db) := load name (numbering atoms) formula in refutes (len atoms) db last proof.

Theorem refuted_ok truth numbering atoms formula proof :
  truth Yes = true -> sat truth formula -> refuted numbering atoms formula proof = false.
Proof.
  intros Y S. unfold refuted. rewrite (surjective_pairing (load _ _ _)).
  now apply (load_refuted _ _ truth).
Qed.
