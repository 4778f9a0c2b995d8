(** What walk prices and band prices share: lowered separations, and graphs of states. *)

From Capverify Require Export Network.

(** In a search: a state, the open demands as one number, and a score. *)
Record node := { at_state : Z; unmet : Z; score : Z }.

(** States are numbered from 0, and [wait s x] is how long cell x must still wait in state s.
    A graph is a hint: the checker tests every move that it uses. *)
Record graph := {
  states : Z;
  wait : Z -> Z -> Z;
  placed : Z -> Z -> Z;  (* the state after a cell gets a channel *)
  ticked : Z -> Z;       (* in a band, the state one channel on *)
  thinned : list node -> list node * list Z }.  (* see [merged] *)

Definition is_state G s := (0 <=? s) && (s <? states G).

Definition lowered (net : instance) cap (own : list Z) :=
  require (1 <=? cap) && (len own =? size net) && forallb (fun c => 1 <=? c) own;
  let own := indexed own in
  require forallb (fun v => (own v <=? cosite (net v)) || (demand (net v) <=? 1)) (cells net);
  let given := between (separations net) in
  Some (memo (size net) (fun u => memo (size net) (fun v =>
    if u =? v then own v else Z.min (given u v) cap))).

(** A plan as pairs of a cell and a channel. *)
Definition pairs net (P : plan) := flat_map (fun v => map (pair v) (P v)) (cells net).
Definition tally v (l : list (Z * Z)) := sum (fun t => if fst t =? v then 1 else 0) l.
Definition keeps (c : Z -> Z -> Z) (l : list (Z * Z)) :=
  forall x y, In x l -> In y l -> x <> y -> c (fst x) (fst y) <= Z.abs (snd x - snd y).
(** Seen from channel [t], the pairs all wait as long as state [s] asks. *)
Definition waits G s t (l : list (Z * Z)) := forall x, In x l -> t + wait G s (fst x) <= snd x.

Lemma in_pairs net P x : In x (pairs net P) <-> is_cell net (fst x) /\ In (snd x) (P (fst x)).
Proof.
  unfold pairs. rewrite in_flat_map, <- in_cells. split.
  - now intros (v & ? & (a & <- & ?)%in_map_iff).
  - destruct x. intros []. eauto using in_map.
Qed.

Lemma pairs_nodup net P : (forall v, NoDup (P v)) -> NoDup (pairs net P).
Proof.
  intros N. unfold pairs, cells. induction (range_nodup 0 (size net)) as [|v l ? ? IH];
    [constructor|].
  simpl. induction (N v); simpl; auto. constructor; auto.
  intros [(b & [= ->] & ?)%in_map_iff|(u & ? & (b & [= ->
    ->] & ?)%in_map_iff)%in_flat_map]%in_app_or; auto.
Qed.

Lemma sum_pairs net P (f : Z -> Z) :
  sum (fun t => f (fst t)) (pairs net P) = sum (fun v => f v * len (P v)) (cells net).
Proof.
  unfold pairs. rewrite sum_flat_map. apply sum_ext. intros. rewrite sum_map.
  apply (sum_const (f x)).
Qed.

Lemma tally_pairs net P v : is_cell net v -> tally v (pairs net P) = len (P v).
Proof.
  intros C%in_cells. unfold tally. rewrite (sum_pairs net P (fun u => if u =? v then 1 else 0)).
  rewrite <- (sum_at (fun u => len (P u)) v (cells net)); auto; [|apply range_nodup].
  apply sum_ext. intros. cases; lia.
Qed.

Lemma lowered_kept net cap own c P :
  lowered net cap own = Some c -> valid net P -> keeps c (pairs net P).
Proof.
  unfold lowered. intros H V. pass H as E. pass H as K. injection H as <-.
  intros [u a] [v b] [C Ha]%in_pairs [_ Hb]%in_pairs N. simpl in *. rewrite !memo_eq.
  destruct (Z.eqb_spec u v) as [<-|]; [|pose proof (between_kept V Ha Hb); lia].
  assert (a <> b) as D by congruence. pose proof (cosite_kept _ _ V _ _ _ Ha Hb D).
  pose proof (within_demand _ _ V _ C). pose proof (len_one (P u) a b).
  apply (all_cells K) in C. destruct (Z_le_dec (len (P u)) 1); [tauto|lia].
Qed.

(** Under [Dropped], no channel may be priced above the cost of dropping it. *)
Definition scale_fits (net : instance) scale (price : Z -> Z) :=
  (1 <=? scale) && (negb (aims net Dropped)
    || forallb (fun v => (0 <=? price v) && (price v <=? scale * weight (net v))) (cells net)).

Lemma dropped_worth net scale price P : scale_fits net scale price = true -> valid net P ->
  sum (fun v => price v * dropped net P v) (cells net) <= if aims net Dropped
    then scale * value net P else 0.
Proof.
  intros [_ F]%andb_prop V. unfold value. destruct (aims_spec net Dropped) as [->|O].
  - rewrite <- sum_scale. apply sum_le. intros v C. pose proof (all_in F C) as K.
    apply in_cells, (dropped_nonneg V) in C. clear - K C. nia.
  - rewrite sum_zero; [lia|]. intros v C%in_cells. unfold dropped. rewrite (demand_met _ _ V); auto.
    lia.
Qed.
