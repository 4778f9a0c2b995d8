(** Merge sort by a key, and sets of numbers as increasing lists. *)

From Coq Require Export Sorted.
From Capverify Require Export Lists.

Section Sort.
  Context {A : Type} (key : A -> Z).
  Definition sorted := StronglySorted (fun x y => key x <= key y).

  Fixpoint merge l := fix onto m :=
    match l, m with
    | [], _ => m
    | _, [] => l
    | x :: l', y :: m' => if key x <=? key y then x :: merge l' m else y :: onto m'
    end.

  (** Merge neighbouring runs, which halves their number. *)
  Fixpoint halve runs := match runs with l :: m :: rest => merge l m :: halve rest | _ => runs end.
  Fixpoint join fuel runs :=
    match fuel, runs with
    | S fuel, _ :: _ :: _ => join fuel (halve runs)
    | _, _ => fold_right merge [] runs
    end.
  Definition sort l := join 64 (map (fun x => [x]) l).

  Lemma merge_perm l : forall m, Permutation (merge l m) (l ++ m).
  Proof.
    induction l as [|x l IH]; induction m as [|y m IHm]; simpl; rewrite ?app_nil_r; auto.
    cases; auto. simpl in IHm. rewrite IHm. apply (Permutation_middle (x :: l)).
  Qed.

  Lemma merge_sorted l : sorted l -> forall m, sorted m -> sorted (merge l m).
  Proof.
    induction 1 as [|x l Sl IH Fl]; induction 1 as [|y m Sm IHm Fm]; try now constructor.
    change (sorted (if key x <=? key y then x :: merge l (y :: m) else y :: merge (x :: l) m)).
    cases; constructor; try assumption; try (apply IH; now constructor);
      rewrite merge_perm, Forall_app; repeat constructor; auto; try lia;
      (eapply Forall_impl; [|eassumption]); simpl; lia.
  Qed.

  Lemma halve_ok : forall runs, Forall sorted runs ->
    Forall sorted (halve runs) /\ Permutation (concat (halve runs)) (concat runs).
  Proof.
    fix IH 1. intros [|l [|m rest]] H; [clear IH; auto..|]. inversion_clear H as [|? ? Hl H'].
    inversion_clear H' as [|? ? Hm H]. destruct (IH rest H) as [? E]. simpl.
    split; [constructor; [apply merge_sorted|]; auto|].
    rewrite app_assoc. apply Permutation_app; auto using merge_perm.
  Qed.

  Lemma join_ok fuel : forall runs, Forall sorted runs ->
    sorted (join fuel runs) /\ Permutation (join fuel runs) (concat runs).
  Proof.
    assert (B : forall runs, Forall sorted runs ->
      sorted (fold_right merge [] runs) /\ Permutation (fold_right merge [] runs) (concat runs)).
    { induction 1 as [|l r ? ? [? E]]; simpl; [repeat constructor|].
      split; [now apply merge_sorted|now rewrite merge_perm, E]. }
    induction fuel; intros [|l [|m r]] H; try exact (B _ H).
    destruct (halve_ok _ H) as [S <-]. exact (IHfuel _ S).
  Qed.

  Lemma sort_ok l : sorted (sort l) /\ Permutation (sort l) l.
  Proof.
    replace l with (concat (map (fun x => [x]) l)) at 3 by (induction l; simpl; congruence).
    apply join_ok, Forall_map, Forall_forall. repeat constructor.
  Qed.

  Lemma in_sort x l : In x (sort l) <-> In x l.
  Proof. now rewrite (proj2 (sort_ok l)). Qed.
End Sort.
Global Opaque sort.

Definition increasing := StronglySorted Z.lt.

Fixpoint squash l :=
  match l with
  | a :: (b :: _) as rest => if a =? b then squash rest else a :: squash rest
  | _ => l
  end.
Definition set_of l := squash (sort (fun a => a) l).

Lemma in_squash a l : In a (squash l) <-> In a l.
Proof.
  induction l as [|x [|y l] IH]; try easy.
  change (In a (if x =? y then squash (y :: l) else x :: squash (y :: l)) <-> x = a \/
    In a (y :: l)).
  destruct (Z.eqb_spec x y); cbn [In] in *; subst; tauto.
Qed.

Lemma in_set_of a l : In a (set_of l) <-> In a l.
Proof. unfold set_of. now rewrite in_squash, in_sort. Qed.

Lemma set_of_increasing l : increasing (set_of l).
Proof.
  unfold set_of. induction (proj1 (sort_ok (fun a => a) l)) as [|x [|y m] S IH F];
    [repeat constructor..|].
  change (increasing (if x =? y then squash (y :: m) else x :: squash (y :: m))).
  cases; auto. constructor; auto. apply Forall_forall. intros z Hz. rewrite in_squash in Hz.
  apply Forall_inv in F. apply StronglySorted_inv in S as [_ S]. rewrite Forall_forall in S.
  destruct Hz as [|?%S]; lia.
Qed.
Global Opaque set_of.

Lemma increasing_inv a l : increasing (a :: l) -> increasing l /\ forall b, In b l -> a < b.
Proof. rewrite <- Forall_forall. apply StronglySorted_inv. Qed.

Lemma increasing_nodup l : increasing l -> NoDup l.
Proof.
  induction l; constructor; apply increasing_inv in H as [? H]; auto. intros ?%H. lia.
Qed.

(** The first entry from [a] up. *)
Definition next_up a := find (fun b => a <=? b).

Lemma next_up_le a x l :
  increasing l -> In x l -> a <= x -> exists b, next_up a l = Some b /\ b <= x.
Proof.
  induction l as [|b l IH]; [easy|]. intros [S F]%increasing_inv Hx ?. simpl. cases.
  - exists b. split; auto. destruct Hx as [|?%F]; lia.
  - destruct Hx; [lia|auto].
Qed.

(** The list starts at [lo] or later, and rises by at least [gap] each time. *)
Fixpoint spaced gap lo l :=
  match l with [] => true | a :: rest => (lo <=? a) && spaced gap (a + gap) rest end.

Lemma spaced_ok gap l : 1 <= gap -> forall lo, spaced gap lo l = true ->
  increasing l /\ (forall a, In a l -> lo <= a) /\
  forall a b, In a l -> In b l -> a <> b -> gap <= Z.abs (a - b).
Proof.
  intros G. induction l as [|x l IH]; simpl; intros lo H; [now repeat constructor|].
  apply andb_prop in H as [H (S & L & D)%IH]. repeat split.
  - constructor; auto. apply Forall_forall. intros a ?%L. lia.
  - intros a [|?%L]; lia.
  - intros a b [|Ha] [|Hb]; auto; try apply L in Ha; try apply L in Hb; lia.
Qed.
