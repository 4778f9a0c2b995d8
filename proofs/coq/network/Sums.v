(** Lemma 16: adding up bounds, with each cell's weight shared out among them. *)

From Capverify Require Export Image.

Definition share (weights : list (Z * Z)) :=
  get_or 0 (fold_left (fun t '(v, y) => put t v (Some (get_or 0 t v + y))) weights Tip).

Definition reweighted (net : instance) (y : Z -> Z) := with_cells net (fun v =>
  let c := net v in Build_cell (demand c) (cosite c) (band c) (presets c) (old c) (y v)).

(** A term counts [times] times, and its proof has shown [shown] for the weights [shares]. *)
Record summand := { times : Z; shares : Z -> Z; shown : option Z }.

Definition add_up (net : instance) scale terms :=
  require by_loss net && (1 <=? scale) && forallb (fun t => 1 <=? times t) terms
    && forallb (fun v =>
      sum (fun t => times t * shares t v) terms <=? scale * weight (net v)) (cells net);
  let total := sum (fun t => times t * match shown t with Some L => L | None => 0 end) terms in
  Some (require forallb (fun t => given (shown t)) terms; Some (ceil_div total scale)).

Theorem add_up_ok net scale terms b : add_up net scale terms = Some b ->
  (forall t, In t terms -> is_bound (reweighted net (shares t)) (shown t)) -> is_bound net b.
Proof.
  unfold add_up. intros H B P V. pass H as E. injection H as <-.
  apply andb_prop in E as [[[O Q%Z.leb_le]%andb_prop T]%andb_prop W].
  pose proof (fun t H => B t H P (valid_recosted net P _ _ V)) as K. clear B.
  replace (forallb _ terms) with true
    by (symmetry; apply forallb_forall; intros t H%K; now destruct (shown t)).
  assert (exists d, (forall v, is_cell net v -> 0 <= d v) /\
    value net P = sum (fun v => weight (net v) * d v) (cells net) /\
          forall y, value (reweighted net y) P = sum (fun v => y v * d v) (cells net))
          as (d & D & -> & Y).
  { unfold value, by_loss in *. simpl objective. destruct (objective net); try easy;
      [exists (dropped net P)|exists (changed net P)]; repeat split; intros;
      try apply len_nonneg; try (now apply dropped_nonneg);
      apply sum_ext; intros; unfold dropped, changed; simpl; now rewrite memo_eq. }
  apply ceil_div_le; [lia|].
  transitivity (sum (fun t => sum (fun v => d v * (times t * shares t v)) (cells net)) terms).
  - apply sum_le. intros t H. pose proof (all_in T H) as N. apply K in H.
    destruct (shown t) as [L|]; [|easy].
    rewrite Y in H. apply (Z.mul_le_mono_nonneg_l _ _ (times t)) in H; [|cbv beta in N; lia].
    rewrite H, <- sum_scale. apply sum_le. intros. lia.
  - rewrite sum_swap, <- sum_scale. apply sum_le. intros v C. rewrite sum_scale.
    pose proof (all_in W C) as L. apply in_cells, D in C. cbv beta in L. clear - L C. nia.
Qed.
