(** The ladders and [uses] variables of the cells, and the values that a plan
    gives all variables. *)

From Capverify Require Export Literals Windows.

Record layout := {
  top : Z;
  widest : Z;                     (* M of Lemma 6 *)
  values : Z -> list Z;
  channel : Z -> Z -> ladder;     (* of a cell and a position, from 0 *)
  uses : Z -> Z -> literal }.

Definition positions (net : instance) v := range 0 (demand (net v)).
Definition unserved (net : instance) top widest v k := top + widest + k * cosite (net v).

Definition widest_of (net : instance) :=
  highest (1 :: map (fun v => cosite (net v)) (cells net)
    ++ map snd (separations net ++ distances net)).

Definition among (v : Z) (own : Z -> bool) a := if own a then Is (Uses v a) else Not Yes.

Definition lay_out (net : instance) top low high :=
  let widest := widest_of net in
  let values := memo (size net) (fun v => values_in low high (net v)) in
  {| top := top; widest := widest; values := values;
     channel := memo (size net) (fun v => memo (demand (net v)) (fun k =>
       ladder_over (Channel v k) (values v
         ++ only_if (aims net Dropped) [unserved net top widest v k])));
     uses := memo (size net) (fun v => among v (member (values v))) |}.

Definition lies_in (P : plan) low high := forall v a, In a (P v) -> low <= a <= high.

Section Meaning.
  Context (net : instance) (L : layout) (P : plan) (total : Z -> Z).

  Definition nth_channel v k :=
    nth (Z.to_nat k) (set_of (P v)) (unserved net (top L) (widest L) v k).
  Definition sending (i : Z * Z) := snd i <? len (P (fst i)).
  Definition sent (i : Z * Z) := nth_channel (fst i) (snd i).

  Definition meaning x :=
    match x with
    | Yes => true
    | Spare => false
    | AtLeast (Channel v k) a => a <=? nth_channel v k
    | AtLeast Low a => a <=? lowest (channels net P)
    | AtLeast (Total n) a => a <=? total n
    | Uses v a => mem a (P v)
    | On _ i a => sending i && (sent i =? a)
    | Apart _ i j d => sending i && sending j && (sent i - sent j =? d)
    | Near _ s i j d => sending i && sending j && (Z.abs (sent i - sent j - d) <? s)
    | InUse a => mem a (channels net P)
    end.

  (** All that the proofs about clauses need to know of the plan and the layout. *)
  Record laid : Prop := {
    laid_proper :> proper net;
    laid_valid :> valid net P;
    laid_ladder :
      forall v k, is_cell net v -> 0 <= k < demand (net v) ->
      reads meaning (channel L v k) (nth_channel v k);
    laid_uses : forall v a, is_true meaning (uses L v a) = mem a (P v);
    laid_values : forall v a, In a (P v) -> In a (values L v);
    laid_top : forall v a, objective net = Dropped -> In a (values L v) -> a <= top L;
    laid_widest : 1 <= widest L /\ forall u v c, In (u, v, c) (separations net) -> c <= widest L;
    laid_served : forall v k, 0 <= k < len (P v) -> In (nth_channel v k) (P v);
    laid_unserved : forall v k, is_cell net v -> len (P v) <= k < demand (net v) ->
      objective net = Dropped /\ nth_channel v k = unserved net (top L) (widest L) v k /\
      top L + widest L <= nth_channel v k;
    laid_every : forall v a, In a (P v) -> exists k, 0 <= k < len (P v) /\ nth_channel v k = a;
    laid_rising : forall v j k, is_cell net v -> 0 <= j < k -> k < demand (net v) ->
      nth_channel v j + cosite (net v) <= nth_channel v k }.

  Lemma laid_between (M : laid) {v a} :
    In a (P v) -> nth_channel v 0 <= a <= nth_channel v (demand (net v) - 1).
  Proof.
    intros H. pose proof (only_cells _ _ M _ _ H) as C.
    destruct (laid_every M _ _ H) as (k & K & <-).
    pose proof (within_demand _ _ M _ C). pose proof (wf_numbers _ M _ C).
    pose proof (laid_rising M v 0 k C). pose proof (laid_rising M v k (demand (net v) - 1) C).
    split; [destruct (Z.eq_dec k 0) as [->|]|destruct (Z.eq_dec k (demand (net v) - 1)) as [<-|]];
      lia.
  Qed.

  Lemma laid_first (M : laid) {v} :
    is_cell net v -> reads meaning (channel L v 0) (nth_channel v 0).
  Proof. intros C. apply M; auto. pose proof (has_demand _ M _ C). lia. Qed.

  Lemma laid_last (M : laid) {v} (k := demand (net v) - 1) :
    is_cell net v -> reads meaning (channel L v k) (nth_channel v k).
  Proof. intros C. apply M; auto. pose proof (has_demand _ M _ C). lia. Qed.

  (** Each ladder stands on a channel of its cell, or out of reach of all values. *)
  Lemma laid_cases (M : laid) {v k} : is_cell net v -> 0 <= k < demand (net v) ->
    (k < len (P v) /\ In (nth_channel v k) (P v)) \/
    (len (P v) <= k /\ objective net = Dropped /\ top L + widest L <= nth_channel v k).
  Proof.
    intros C K. destruct (Z_lt_dec k (len (P v))); [left; split; auto; apply (laid_served M);
      lia|right].
    destruct (laid_unserved M v k C) as (? & _ & ?); repeat split; auto; lia.
  Qed.

  Lemma laid_ends (M : laid) {v} : objective net <> Dropped -> is_cell net v ->
    In (nth_channel v 0) (P v) /\ In (nth_channel v (demand (net v) - 1)) (P v).
  Proof.
    intros O C. pose proof (has_demand _ M _ C). pose proof (demand_met _ _ M _ C O).
    split; apply (laid_served M); lia.
  Qed.
End Meaning.

Lemma widest_ge net :
  1 <= widest_of net /\ (forall v, is_cell net v -> cosite (net v) <= widest_of net) /\
  forall u v c, In (u, v, c) (separations net) \/ In (u, v, c) (distances net) ->
    c <= widest_of net.
Proof.
  repeat split; intros; apply highest_ge; [now left|right..]; apply in_or_app; [left|right].
  - now apply (in_map (fun v => cosite (net v))), in_cells.
  - now apply (in_map snd _ (u, v, c)), in_or_app.
Qed.

Lemma increasing_nth l :
  increasing l -> forall j k d e, (j < k < length l)%nat -> nth j l d < nth k l e.
Proof.
  induction l as [|a l IH]; simpl; [lia|]. intros [S F]%increasing_inv [|j] [|k] d e ?; try lia.
  - apply F, nth_In. lia.
  - apply IH; auto. lia.
Qed.

Theorem lay_out_laid net top low high P total : proper net -> valid net P -> lies_in P low high ->
  (objective net = Dropped -> high = top) -> laid net (lay_out net top low high) P total.
Proof.
  intros R V I T. set (L := lay_out _ _ _ _). destruct (widest_ge net) as (W1 & Wc & Ws).
  assert (Val : forall v a, In a (P v) -> In a (values L v)).
  { intros v a H. simpl. rewrite memo_eq. apply in_values. eauto using band_kept. }
  assert (Len : forall v, len (P v) = Z.of_nat (length (set_of (P v)))).
  { intros v. apply Z.le_antisymm; apply len_incl; try apply V; try (intros a; apply in_set_of).
    apply increasing_nodup, set_of_increasing. }
  assert (Served : forall v k, 0 <= k < len (P v) -> In (nth_channel net L P v k) (P v)).
  { intros v k K. rewrite Len in K. apply in_set_of, nth_In. lia. }
  assert (Un :
    forall v k, is_cell net v -> len (P v) <= k < demand (net v) -> objective net = Dropped /\
    nth_channel net L P v k = unserved net top (widest_of net) v k /\ top + widest_of net
      <= nth_channel net L P v k).
  { intros v k C K. split.
    - destruct (aims_spec net Dropped) as [|O]; auto. rewrite (demand_met _ _ V) in K by auto. lia.
    - rewrite Len in K. unfold nth_channel. rewrite nth_overflow by lia. split; auto.
      unfold unserved. simpl.
      pose proof (wf_numbers _ R _ C). nia. }
  split; auto.
  - intros v k C K. simpl channel. rewrite 2 memo_eq. apply ladder_reads; auto. apply in_or_app.
    destruct (Z_lt_dec k (len (P v))); [left; apply Val, Served; lia|right].
    destruct (Un v k C) as (O & -> & _); [lia|]. destruct (aims_spec net Dropped); [now left|easy].
  - intros v a. simpl uses. rewrite memo_eq. unfold among. rewrite member_mem.
    destruct (mem_spec a (memo (size net) (fun v => values_in low high (net v)) v)) as [|N]; auto.
    destruct (mem_spec a (P v)) as [H%Val|]; easy.
  - intros v a <-%T. simpl. rewrite memo_eq. now intros ?%in_values.
  - split; eauto.
  - intros v a H%in_set_of. apply (In_nth _ _ 0) in H as (k & K & <-). exists (Z.of_nat k).
    rewrite Len. split; [lia|]. unfold nth_channel. rewrite Nat2Z.id. now apply nth_indep.
  - intros v j k C J K. pose proof (wf_numbers _ R _ C) as N.
    destruct (Z_lt_dec k (len (P v))) as [S|S].
    + assert (X : nth_channel net L P v j < nth_channel net L P v k).
      { rewrite Len in S. apply increasing_nth; [apply set_of_increasing|lia]. }
      pose proof (cosite_kept _ _ V v _ _ (Served v j ltac:(lia)) (Served v k ltac:(lia))). lia.
    + destruct (Un v k C) as (O%T & E & ?); [lia|]. destruct (Z_lt_dec j (len (P v))).
      * pose proof (I _ _ (Served v j ltac:(lia))). specialize (Wc v C). lia.
      * destruct (Un v j C) as (_ & -> & _); [lia|]. rewrite E. unfold unserved. clear - N J. nia.
Qed.
