(** The checker, and the theorem that what it accepts is true. *)

From Capverify Require Export Plan Proofs.

Inductive status := Optimal | Feasible | Infeasible | Unknown.
Record verdict :=
  { outcome : status; lower_bound : option Z; plan_value : option Z; plan_span : option Z }.

Record certificate := {
  version : Z;
  network : instance;
  max_span : option Z;
  channels_given : option plan;
  proof_given : option (scope * argument);
  claim : verdict }.

(** The certificate's plan: the channels that it lists for each cell. *)
Definition plan_of c := option_map (on_cells (network c)) (channels_given c).
Definition exceeds (limit : option Z) x :=
  match limit with Some most => most <? x | None => false end.

(** What a verdict says about a certificate, in the terms of Spec.v. *)
Definition is_true_of c v :=
  let net := network c in
  is_bound net (lower_bound v) /\
  (forall P, plan_of c = Some P -> valid net P) /\
  plan_value v = option_map (value net) (plan_of c) /\
  plan_span v = option_map (span net) (plan_of c) /\
  match outcome v with
  | Optimal => exists P, plan_of c = Some P /\ exceeds (max_span c) (span net P) = false /\
                         forall Q, valid net Q -> value net P <= value net Q
  | Feasible => exists P, plan_of c = Some P /\ exceeds (max_span c) (span net P) = false
  | Infeasible => forall Q, valid net Q -> exceeds (max_span c) (span net Q) = true
  | Unknown => True
  end.

Definition status_of limit (bound plan : option Z) :=
  match bound, plan with
  | None, _ => Infeasible
  | Some L, None => if exceeds limit L then Infeasible else Unknown
  | Some L, Some x =>
      if exceeds limit L then Infeasible else if exceeds limit x then Unknown
      else if L =? x then Optimal else Feasible
  end.

(** The format's other rules, which the theorem does not need. *)
Definition once (net : instance) (pairs : list (Z * Z * Z)) :=
  len (set_of (map (fun '(u, v, _) => u * size net + v) pairs)) =? len pairs.
Definition in_format c :=
  let net := network c in
  once net (separations net) && once net (distances net)
  && match max_span c with Some most => 0 <=? most | None => true end
  && forallb (fun '(u, v, _) => (demand (net u) =? 1) && (demand (net v) =? 1)) (distances net).

Definition verdict_eq_dec (x y : verdict) : {x = y} + {x <> y}.
Proof. repeat (apply Z.eq_dec || decide equality). Defined.
(** Version 1 claims no value. *)
Definition as_claimed c v :=
  if version c =? 1 then Build_verdict (outcome v) (lower_bound v) None (plan_span v) else v.

Definition derive help c :=
  let net := network c in
  require well_formed net && in_format c && (negb (given (max_span c)) || aims net Span);
  require match plan_of c with Some P => check_plan net P | None => true end;
  do bound <- proved_bound help (1 <? version c) net (proof_given c);
  let cost := option_map (value net) (plan_of c) in
  Some (Build_verdict (status_of (max_span c) bound cost) bound cost
    (option_map (span net) (plan_of c))).

Inductive result := Accepted (v : verdict) | Misclaimed (v : verdict) | Rejected.

Definition check help c :=
  match derive help c with
  | Some v => if verdict_eq_dec (claim c) (as_claimed c v) then Accepted v else Misclaimed v
  | None => Rejected
  end.

Lemma derive_sound help c v : derive help c = Some v -> is_true_of c v.
Proof.
  unfold derive. intros H. pass H as E. pass H as Plan. pass H as bound B. injection H as <-.
  apply andb_prop in E as [[W%well_formed_wf _]%andb_prop Obj]. apply proved_bound_ok in B; auto.
  assert (S : forall Q,
    exceeds (max_span c) (span (network c) Q) = exceeds (max_span c) (value (network c) Q)).
  { intros Q. destruct (max_span c); auto. unfold value.
    now destruct (aims_spec (network c) Span) as [->|]. }
  split; auto. split; [|split; [|split]]; auto.
  - intros P E. rewrite E in Plan. unfold plan_of in E. destruct (channels_given c); [|easy].
    injection E as <-. now apply check_plan_valid.
  - cbn [outcome]. unfold status_of. destruct bound as [L|]; [|now intros Q ?%B].
    assert (X :
      exceeds (max_span c) L = true -> forall Q, valid (network c) Q ->
      exceeds (max_span c) (span (network c) Q) = true).
    { intros X Q ?%B. rewrite S. unfold exceeds in *. destruct (max_span c); lia. }
    destruct (plan_of c) as [P|]; simpl; cases; auto; exists P; rewrite S; repeat split; auto.
    intros Q ?%B. lia.
Qed.

Theorem check_sound help c v :
  check help c = Accepted v -> is_true_of c v /\ claim c = as_claimed c v.
Proof.
  unfold check. destruct (derive help c) eqn:D; [|easy]. destruct verdict_eq_dec; [|easy].
  intros [= <-]. eauto using derive_sound.
Qed.
