(** Testing that a plan, given as increasing lists, is valid. *)

From Capverify Require Export Network.

(** Each entry of one increasing list is at least [c] from each of the other. *)
Fixpoint apart c l := fix from m :=
  match l, m with
  | a :: l', b :: m' => if a + c <=? b then apart c l' m else (b + c <=? a) && from m'
  | _, _ => true
  end.

Lemma apart_ok c l : increasing l -> forall m, increasing m -> apart c l m = true ->
  forall a b, In a l -> In b m -> c <= Z.abs (a - b).
Proof.
  induction l as [|x l IH]; [easy|]. intros [Sl Fl]%increasing_inv.
  induction m as [|y m IHm]; [easy|]. intros S. destruct (increasing_inv _ _ S) as [Sm Fm].
  change (apart c (x :: l) (y :: m))
    with (if x + c <=? y then apart c l (y :: m) else (y + c <=? x) && apart c (x :: l) m).
  cases; intros H a b Ha Hb.
  - destruct Ha; [destruct Hb as [|?%Fm]; lia|]. now apply (IH Sl _ S).
  - ands. destruct Hb; [destruct Ha as [|?%Fl]; lia|auto].
Qed.

Section Close.
  Context {A : Type} (key : A -> Z) (reach : Z) (ok : A -> A -> bool).

  (** In a sorted list, any two entries whose keys differ by less than [reach] are [ok]. *)
  Fixpoint ok_with x l :=
    match l with
    | [] => true
    | y :: m => (key x + reach <=? key y) || ok x y && ok y x && ok_with x m
    end.
  Fixpoint close_ok l := match l with [] => true | x :: m => ok_with x l && close_ok m end.

  Lemma ok_with_all x y l : sorted key l -> ok_with x l = true -> In y l ->
    key y < key x + reach -> ok x y = true /\ ok y x = true.
  Proof.
    induction 1 as [|z l S IH F]; [easy|]. rewrite Forall_forall in F. simpl.
    intros [H|H]%orb_prop I ?; [destruct I as [->|?%F]; lia|]. ands. destruct I as [->|]; auto.
  Qed.

  Lemma close_all x y l : sorted key l -> close_ok l = true -> In x l -> In y l ->
    Z.abs (key x - key y) < reach -> ok x y = true.
  Proof.
    induction l as [|z l IH]; [easy|]. intros S [H C]%andb_prop Hx Hy D.
    destruct Hx as [->|Hx]; [apply (ok_with_all x y _ S H Hy); lia|].
    destruct Hy as [->|Hy]; [apply (ok_with_all y x _ S H); [now right|lia]|].
    inversion S. auto.
  Qed.
End Close.

(** a + b - c is near d just if a + b is near c + d, so sort the sums of two. *)
Definition products_clear (P : plan) g :=
  let all := flat_map (fun v => map (pair v) (P v)) (members g) in
  let total '(a, b) := snd a + snd b in
  close_ok total (spacing g) (fun '(a, b) '(c, d) => negb (guardsb g a b c d))
    (sort total (list_prod all all)).

Definition cell_served (net : instance) anchor c own :=
  spaced (cosite c) (if anchor : bool then 0 else hd 0 own) own
  && (len own <=? demand c) && (aims net Dropped || (len own =? demand c))
  && match band c with Some all => forallb (member all) own | None => true end
  && (empty (presets c) || forallb (member own) (presets c)).

(** A certificate's plan says nothing about numbers that are not cells. *)
Definition on_cells net (P : plan) : plan := fun v => if is_cellb net v then P v else [].

Definition check_plan (net : instance) (P : plan) :=
  let anchor := negb (aims net Span) || tied net in
  forallb (fun v => cell_served net anchor (net v) (P v)) (cells net)
  && forallb (fun '(u, v, c) => apart c (P u) (P v)) (separations net)
  && forallb (fun '(u, v, d) =>
       forallb (fun a => forallb (fun b => Z.abs (a - b) =? d) (P v)) (P u)) (distances net)
  && forallb (products_clear P) (groups net).

Theorem check_plan_valid net Q (P := on_cells net Q) :
  wf net -> check_plan net P = true -> valid net P.
Proof.
  intros W [[[C S]%andb_prop D]%andb_prop G]%andb_prop.
  assert (O : forall v, is_cell net v \/ P v = []).
  { intros v. unfold P, on_cells. destruct (is_cellb_spec net v); auto. }
  clearbody P.
  assert (I : forall v a, In a (P v) -> is_cell net v) by (intros v a;
    now destruct (O v) as [| ->]).
  pose proof (fun v => all_cells (v := v) C) as K. clear C. unfold cell_served in K.
  assert (R : forall v, is_cell net v -> increasing (P v) /\
    (forall a, anchored net -> In a (P v) -> 0 <= a) /\
    forall a b, In a (P v) -> In b (P v) -> a <> b -> cosite (net v) <= Z.abs (a - b)).
  { intros v H. specialize (K v H). ands. apply spaced_ok in K as (? & L & ?); [|now apply W].
    repeat split; auto. intros a A%anchored_iff. rewrite A in L. auto. }
  split; auto.
  - intros v. destruct (O v) as [H| ->]; [now apply increasing_nodup, R|constructor].
  - intros v H%K. ands. now apply Z.leb_le.
  - intros v H%K N. ands. destruct (aims_spec net Dropped); [easy|]. now apply Z.eqb_eq.
  - intros v a H. specialize (K v (I _ _ H)). apply andb_prop in K as [[_ K]%andb_prop _].
    unfold allowed. destruct (band (net v)); auto. apply mem_in. rewrite <- member_mem.
    exact (all_in K H).
  - intros v a [_ [E|E]%orb_prop]%K%andb_prop H; [now destruct (presets (net v))|].
    apply mem_in. rewrite <- member_mem. exact (all_in E H).
  - intros v a A H. now apply (R v (I _ _ H)).
  - intros v a b H. now apply (R v (I _ _ H)).
  - intros u v c a b H%(all_in S) Ha Hb.
    apply (apart_ok c (P u)) with (m := P v); auto; apply R; eauto.
  - intros u v d a b H%(all_in D) Ha Hb. apply Z.eqb_eq. exact (all_in (all_in H Ha) Hb).
  - intros g a b c d H%(all_in G) Ha Hb Hc Hd X%guardsb_iff. apply Z.nlt_ge. intros L.
    assert (T : forall t, sends P g t -> In t (flat_map (fun v => map (pair v) (P v)) (members g))).
    { intros [v x] []. apply in_flat_map. eauto using in_map. }
    apply (close_all _ _ _ (a, b) (c, d)) in H; try apply in_sort, in_prod; auto.
    + cbv beta iota in H. now rewrite X in H.
    + apply sort_ok.
    + clear - L. lia.
Qed.
