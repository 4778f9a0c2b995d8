(** Ranges, sums and extremes of lists, and the tactics that all files use. *)

From Coq Require Export Lia Permutation ZifyBool.
From Capverify Require Export Spec.

Notation "'require' b ; k" :=
  (if b then k else None) (at level 200, b at level 100, k at level 200).
Notation "'do' x <- e ; k" := (match e with Some x => k | None => None end)
  (at level 200, x name, e at level 100, k at level 200).

(** Split every hypothesis [a && b = true]. *)
Ltac ands := repeat match goal with H : _ && _ = true |- _ => apply andb_prop in H as [H ?] end.
(** Pass the first [require] or [do] of a computation that succeeded. *)
Tactic Notation "pass" hyp(H) "as" ident(E) :=
  match type of H with (if ?b then _ else _) = _ => destruct b eqn:E; [|discriminate H] end.
Tactic Notation "pass" hyp(H) "as" ident(x) ident(E) :=
  match type of H with match ?e with _ => _ end = _ => destruct e as [x|] eqn:E;
    [|discriminate H] end.
Ltac cases := repeat match goal with |- context [if ?b then _ else _] => destruct b eqn:? end.

Definition empty {A} (l : list A) := match l with [] => true | _ => false end.
Definition given {A} (o : option A) := match o with Some _ => true | None => false end.
Definition ceil_div a b := - (- a / b).

Lemma empty_nil {A} (l : list A) : empty l = true <-> l = [].
Proof. destruct l; simpl; split; congruence. Qed.

Lemma ceil_div_le a b x : 0 < b -> a <= b * x -> ceil_div a b <= x.
Proof.
  intros. unfold ceil_div. enough (- x <= - a / b) by lia. apply Z.div_le_lower_bound; lia.
Qed.

Lemma all_in {A} {f : A -> bool} {l x} : forallb f l = true -> In x l -> f x = true.
Proof. rewrite forallb_forall. auto. Qed.

Lemma mem_in a l : mem a l = true <-> In a l.
Proof.
  unfold mem. rewrite existsb_exists. split; [intros (x & ? & ->%Z.eqb_eq); auto|].
  exists a. auto using Z.eqb_refl.
Qed.

Lemma mem_spec a l : reflect (In a l) (mem a l).
Proof. apply iff_reflect. symmetry. apply mem_in. Qed.

Lemma len_nonneg {A} (l : list A) : 0 <= len l.
Proof. unfold len. lia. Qed.

Lemma len_cons {A} (x : A) l : len (x :: l) = 1 + len l.
Proof. unfold len. simpl length. lia. Qed.

Lemma len_map {A B} (f : A -> B) l : len (map f l) = len l.
Proof. unfold len. now rewrite map_length. Qed.

Lemma len_incl {A} (l m : list A) : NoDup l -> incl l m -> len l <= len m.
Proof. intros. now apply inj_le, NoDup_incl_length. Qed.

Lemma len_one {A} (l : list A) a b : len l <= 1 -> In a l -> In b l -> a = b.
Proof. unfold len. destruct l as [|x [|y l]]; simpl; intuition (congruence || lia). Qed.

Lemma in_range lo hi x : In x (range lo hi) <-> lo <= x < hi.
Proof.
  enough (E : forall n lo, In x (count_up lo n) <-> lo <= x < lo + Z.of_nat n)
    by (unfold range; rewrite E; lia).
  induction n; intros; cbn [count_up In]; rewrite ?IHn; lia.
Qed.

Lemma range_nil lo hi : hi <= lo -> range lo hi = [].
Proof. intros. unfold range. now replace (Z.to_nat (hi - lo)) with O by lia. Qed.

Lemma range_snoc lo hi : lo <= hi -> range lo (hi + 1) = range lo hi ++ [hi].
Proof.
  assert (E : forall n lo, count_up lo (S n) = count_up lo n ++ [lo + Z.of_nat n]).
  { induction n; intros a; [simpl; f_equal; lia|].
    change (a :: count_up (a + 1) (S n) = a :: count_up (a + 1) n ++ [a + Z.of_nat (S n)]).
    rewrite IHn. do 3 f_equal. lia. }
  intros. unfold range. replace (Z.to_nat (hi + 1 - lo)) with (S (Z.to_nat (hi - lo))) by lia.
  rewrite E. do 2 f_equal. lia.
Qed.

Lemma range_nodup lo hi : NoDup (range lo hi).
Proof.
  unfold range. generalize (Z.to_nat (hi - lo)) as n. intros n. revert lo.
  induction n; constructor; auto. intros H.
  replace n with (Z.to_nat (lo + 1 + Z.of_nat n - (lo + 1))) in H by lia. apply in_range in H. lia.
Qed.

Lemma range_len lo hi : len (range lo hi) = Z.max 0 (hi - lo).
Proof.
  enough (E : forall n lo, length (count_up lo n) = n) by (unfold len, range; rewrite E; lia).
  induction n; simpl; auto.
Qed.

Lemma nodup_map {A B} (f : A -> B) l :
  NoDup l -> (forall a b, In a l -> In b l -> f a = f b -> a = b) -> NoDup (map f l).
Proof.
  induction 1; simpl; intros Hf; constructor; auto.
  intros (y & E & ?)%in_map_iff. apply Hf in E; subst; auto.
Qed.

Lemma take_out {A} (x : A) l : In x l -> exists rest, Permutation l (x :: rest).
Proof. intros (a & b & ->)%in_split. exists (a ++ b). symmetry. apply Permutation_middle. Qed.

Section Sums.
  Context {A : Type}.
  Implicit Types (f g : A -> Z) (l m : list A).

  Lemma sum_app f l m : sum f (l ++ m) = sum f l + sum f m.
  Proof. induction l; simpl; lia. Qed.

  Lemma sum_le f g l : (forall x, In x l -> f x <= g x) -> sum f l <= sum g l.
  Proof. induction l; simpl; intros; [lia|]. apply Z.add_le_mono; auto. Qed.

  Lemma sum_ext f g l : (forall x, In x l -> f x = g x) -> sum f l = sum g l.
  Proof. induction l; simpl; intros; f_equal; auto. Qed.

  Lemma sum_add f g l : sum (fun x => f x + g x) l = sum f l + sum g l.
  Proof. induction l; simpl; lia. Qed.

  Lemma sum_scale k f l : sum (fun x => k * f x) l = k * sum f l.
  Proof. induction l; simpl; lia. Qed.

  Lemma sum_const k l : sum (fun _ => k) l = k * len l.
  Proof. induction l; [unfold len; simpl|rewrite len_cons; cbn [sum]]; lia. Qed.

  Lemma sum_zero f l : (forall x, In x l -> f x = 0) -> sum f l = 0.
  Proof. intros H. now rewrite (sum_ext _ _ _ H), sum_const. Qed.

  Lemma sum_nonneg f l : (forall x, In x l -> 0 <= f x) -> 0 <= sum f l.
  Proof. intros H%sum_le. now rewrite sum_const in H. Qed.

  Lemma sum_perm f l m : Permutation l m -> sum f l = sum f m.
  Proof. induction 1; simpl; lia. Qed.

  Lemma sum_filter f p l : sum f (filter p l) = sum (fun x => if p x then f x else 0) l.
  Proof. induction l; simpl; cases; simpl; lia. Qed.

  Lemma len_sum l : len l = sum (fun _ => 1) l.
  Proof. rewrite sum_const. lia. Qed.

  Lemma len_filter p l : len (filter p l) = sum (fun x => if p x then 1 else 0) l.
  Proof. now rewrite len_sum, sum_filter. Qed.

  Lemma sum_incl f l : NoDup l ->
    forall m, incl l m -> (forall x, In x m -> 0 <= f x) -> sum f l <= sum f m.
  Proof.
    induction 1 as [|x l]; intros m Hi Hf; [now apply sum_nonneg|].
    destruct (take_out x m) as [r E]; [apply Hi; now left|]. rewrite (sum_perm _ _ _ E). simpl.
    apply Z.add_le_mono_l, IHNoDup.
    - intros y Hy. destruct (Permutation_in y E); auto; [apply Hi; now right|congruence].
    - intros y Hy. apply Hf. rewrite E. now right.
  Qed.
End Sums.

Lemma sum_map {A B} (f : B -> Z) (g : A -> B) l : sum f (map g l) = sum (fun x => f (g x)) l.
Proof. induction l; simpl; lia. Qed.

Lemma sum_flat_map {A B} (f : B -> Z) (g : A -> list B) l :
  sum f (flat_map g l) = sum (fun x => sum f (g x)) l.
Proof. induction l; simpl; rewrite ?sum_app; lia. Qed.

Lemma sum_swap {A B} (f : A -> B -> Z) l m :
  sum (fun x => sum (f x) m) l = sum (fun y => sum (fun x => f x y) l) m.
Proof. induction l; simpl; [now rewrite sum_const|now rewrite sum_add, IHl]. Qed.

Lemma sum_at (f : Z -> Z) v l :
  NoDup l -> In v l -> sum (fun x => if x =? v then f x else 0) l = f v.
Proof.
  intros N [r E]%take_out. rewrite (sum_perm _ _ _ E). rewrite E in N. inversion N; subst.
  simpl. rewrite Z.eqb_refl, sum_zero; [lia|]. intros x ?. destruct (Z.eqb_spec x v); congruence.
Qed.

Lemma highest_ge a l : In a l -> a <= highest l.
Proof. destruct l as [|b l]; [easy|]. simpl. induction l; simpl; intuition lia. Qed.

Lemma lowest_le a l : In a l -> lowest l <= a.
Proof. destruct l as [|b l]; [easy|]. simpl. induction l; simpl; intuition lia. Qed.

Lemma highest_in l : l <> [] -> In (highest l) l.
Proof.
  destruct l as [|b l]; [easy|]. intros _. simpl. induction l as [|a l]; simpl; auto.
  apply Z.max_case; tauto.
Qed.

Lemma lowest_in l : l <> [] -> In (lowest l) l.
Proof.
  destruct l as [|b l]; [easy|]. intros _. simpl. induction l as [|a l]; simpl; auto.
  apply Z.min_case; tauto.
Qed.

Arguments len : simpl never.
Arguments Z.add : simpl never.
Arguments Z.sub : simpl never.
Arguments Z.mul : simpl never.

Lemma not_nil {A} {a : A} {l} : In a l -> l <> [].
Proof. now destruct l. Qed.
