(** Fast look-up by a number: arrays that never change, and tries. *)

From Capverify Require Export Lists.

(** Extraction turns these two into OCaml's arrays. *)
Inductive array (A : Type) := Array (items : list A).
Arguments Array {A}.
Definition lookup {A} (a : array A) (otherwise : Z -> A) i :=
  let (items) := a in if i <? 0 then otherwise i else nth (Z.to_nat i) items (otherwise i).

Definition indexed (l : list Z) := lookup (Array l) (fun _ => 0).
Definition tabulate {A} (keys : list Z) (f otherwise : Z -> A) :=
  lookup (Array (map f keys)) otherwise.
(** [f], with its values from 0 to n - 1 computed once. *)
Definition memo {A} n (f : Z -> A) := tabulate (range 0 n) f f.

Lemma tabulate_eq {A} n (f g : Z -> A) i :
  tabulate (range 0 n) f g i = if (0 <=? i) && (i <? n) then f i else g i.
Proof.
  assert (E : forall m lo k d, nth k (map f (count_up lo m)) d =
                               if (k <? m)%nat then f (lo + Z.of_nat k) else d).
  { induction m; intros lo [|k] d; cbn [count_up map nth]; auto; rewrite ?IHm; cases;
      auto; try f_equal; lia. }
  unfold tabulate, lookup, range. rewrite E. cases; auto; try f_equal; lia.
Qed.

Lemma memo_eq {A} n (f : Z -> A) i : memo n f i = f i.
Proof. unfold memo. rewrite tabulate_eq. now cases. Qed.
Global Opaque memo.

Lemma indexed_all (p : Z -> bool) l i :
  forallb p l = true -> 0 <= i < len l -> p (indexed l i) = true.
Proof.
  unfold indexed, lookup, len. intros H ?. cases; [lia|]. apply (all_in H), nth_In. lia.
Qed.

Inductive trie (A : Type) := Tip | Fork (l : trie A) (here : option A) (r : trie A).
Arguments Tip {A}.
Arguments Fork {A}.

Section Trie.
  Context {A : Type}.

  Fixpoint descend (t : trie A) p :=
    match t with
    | Tip => None
    | Fork l x r => match p with xH => x | xO q => descend l q | xI q => descend r q end
    end.

  Definition fork l (x : option A) r :=
    match x, l, r with None, Tip, Tip => Tip | _, _, _ => Fork l x r end.

  Fixpoint graft (t : trie A) p y :=
    match p, t with
    | xH, Tip => fork Tip y Tip
    | xO q, Tip => fork (graft Tip q y) None Tip
    | xI q, Tip => fork Tip None (graft Tip q y)
    | xH, Fork l _ r => fork l y r
    | xO q, Fork l x r => fork (graft l q y) x r
    | xI q, Fork l x r => fork l x (graft r q y)
    end.

  Definition path k := match k with 0 => xH | Zpos p => xO p | Zneg p => xI p end.
  Definition get t k := descend t (path k).
  Definition put t k y := graft t (path k) y.
  Definition get_or d t k := match get t k with Some x => x | None => d end.

  Lemma get_tip k : get Tip k = None.
  Proof. reflexivity. Qed.

  Lemma get_put t k y j : get (put t k y) j = if j =? k then y else get t j.
  Proof.
    assert (F : forall l x r q, descend (fork l x r) q = descend (Fork l x r) q)
      by now intros [] [] [] [].
    assert (E :
      forall p t q, descend (graft t p y) q = if (q =? p)%positive then y else descend t q).
    { induction p; intros [] q; cbn [graft]; rewrite F; destruct q; simpl; rewrite ?IHp; auto. }
    unfold get, put. rewrite E. now destruct j, k.
  Qed.
End Trie.
Global Opaque get put.

(** A fast test for membership of [l]. *)
Definition has (t : trie unit) a := given (get t a).
Definition member l := has (fold_right (fun a t => put t a (Some tt)) Tip l).

Lemma member_mem l a : member l a = mem a l.
Proof.
  unfold member, has. induction l as [|b l]; simpl; [now rewrite get_tip|].
  rewrite get_put. now destruct (a =? b).
Qed.

(** The number that a list of pairs gives to u and v, in either order, or 0. *)
Definition enter (t : trie (trie Z)) u v c := put t u (Some (put (get_or Tip t u) v (Some c))).
Definition entry (t : trie (trie Z)) u v := get_or 0 (get_or Tip t u) v.
Definition either t u v := entry t (Z.min u v) (Z.max u v).
Definition between (pairs : list (Z * Z * Z)) :=
  either (fold_left (fun t '(u, v, c) => enter t u v c) pairs Tip).

Lemma between_in pairs u v (c := between pairs u v) :
  c = 0 \/ In (u, v, c) pairs \/ In (v, u, c) pairs.
Proof.
  assert (E : forall x y t, let e :=
    entry (fold_left (fun t '(u, v, c) => enter t u v c) pairs t) x y in
              e = entry t x y \/ In (x, y, e) pairs).
  { clear. intros x y. induction pairs as [|[[u v] c] l IH]; simpl; auto. intros t.
    destruct (IH (enter t u v c)) as [->|]; auto. unfold entry, enter, get_or. rewrite get_put.
    destruct (Z.eqb_spec x u); auto. rewrite get_put. destruct (Z.eqb_spec y v); subst; auto. }
  destruct (E (Z.min u v) (Z.max u v) Tip) as [H|H]; [left; exact H|right].
  change (In (Z.min u v, Z.max u v, c) pairs) in H. clearbody c.
  destruct (Z.le_ge_cases u v); [rewrite Z.min_l, Z.max_r in H|rewrite Z.min_r, Z.max_l in H]; auto.
Qed.

Lemma between_sym pairs u v : between pairs u v = between pairs v u.
Proof. unfold between, either. now rewrite Z.min_comm, Z.max_comm. Qed.
Global Opaque between.
