(** What an instance is, which plans are valid, and what a plan costs.
    Compare this page with "Format" in docs/certificates.md. [Z] is the whole numbers. *)

From Coq Require Export Bool List ZArith.
Export ListNotations.
Open Scope Z_scope.

Inductive goal := Span | Highest | Distinct | Dropped | Changes.

Record cell := {
  demand : Z;
  cosite : Z;
  band : option (list Z);  (* the allowed channels; [None] allows any *)
  presets : list Z;
  old : list Z;            (* its channels in the plan that [Changes] compares with *)
  weight : Z }.            (* its priority under [Dropped], and otherwise 1 *)

Record group := {
  members : list Z;
  two_tone : bool;         (* whether it lists the product 2a-b *)
  three_tone : bool;       (* whether it lists the product a+b-c *)
  spacing : Z }.

(** The cells are numbered from 0, and [net v] is cell [v] of the instance [net]. *)
Record instance := {
  objective : goal;
  size : Z;
  cell_at :> Z -> cell;
  separations : list (Z * Z * Z);
  distances : list (Z * Z * Z);
  groups : list group }.

(** A plan gives the channels of each cell, in any order. *)
Definition plan := Z -> list Z.

Definition len {A} (l : list A) := Z.of_nat (length l).
Definition is_cell (net : instance) v := 0 <= v < size net.
Definition allowed (c : cell) a := match band c with Some own => In a own | None => True end.
Definition anchored (net : instance) :=
  objective net <> Span \/
  exists v, is_cell net v /\ (band (net v) <> None \/ presets (net v) <> []).

(** A transmitter is a cell and one of its channels. The group [g] keeps the product
    a + b - c away from d if it lists that kind of product and the transmitters differ. *)
Definition sends (P : plan) g (t : Z * Z) := In (fst t) (members g) /\ In (snd t) (P (fst t)).
Definition guards g (a b c d : Z * Z) :=
  (two_tone g = true /\ a = b /\ NoDup [b; c; d]) \/ (three_tone g = true /\ NoDup [a; b; c; d]).

Record valid (net : instance) (P : plan) : Prop := {
  only_cells : forall v a, In a (P v) -> is_cell net v;
  no_repeats : forall v, NoDup (P v);
  within_demand : forall v, is_cell net v -> len (P v) <= demand (net v);
  demand_met : forall v, is_cell net v -> objective net <> Dropped -> len (P v) = demand (net v);
  band_kept : forall v a, In a (P v) -> allowed (net v) a;
  presets_kept : forall v a, is_cell net v -> In a (presets (net v)) -> In a (P v);
  not_negative : forall v a, anchored net -> In a (P v) -> 0 <= a;
  cosite_kept : forall v a b,
    In a (P v) -> In b (P v) -> a <> b -> cosite (net v) <= Z.abs (a - b);
  separations_kept : forall u v c a b,
    In (u, v, c) (separations net) -> In a (P u) -> In b (P v) -> c <= Z.abs (a - b);
  distances_kept : forall u v d a b,
    In (u, v, d) (distances net) -> In a (P u) -> In b (P v) -> Z.abs (a - b) = d;
  products_kept : forall g a b c d,
    In g (groups net) -> sends P g a -> sends P g b -> sends P g c -> sends P g d ->
    guards g a b c d -> spacing g <= Z.abs (snd a + snd b - snd c - snd d) }.

(** [range lo hi] is lo, lo + 1, ..., hi - 1. *)
Fixpoint count_up lo n := match n with O => [] | S m => lo :: count_up (lo + 1) m end.
Definition range lo hi := count_up lo (Z.to_nat (hi - lo)).
Fixpoint sum {A} (f : A -> Z) l := match l with [] => 0 | x :: rest => f x + sum f rest end.
Definition mem a l := existsb (Z.eqb a) l.
Definition highest l := match l with [] => 0 | a :: rest => fold_right Z.max a rest end.
Definition lowest l := match l with [] => 0 | a :: rest => fold_right Z.min a rest end.

Definition cells net := range 0 (size net).
Definition channels net (P : plan) := flat_map P (cells net).
Definition span net P := highest (channels net P) - lowest (channels net P).
Definition dropped (net : instance) (P : plan) v := demand (net v) - len (P v).
Definition changed (net : instance) (P : plan) v :=
  len (filter (fun a => negb (mem a (P v))) (old (net v))).

Definition value (net : instance) (P : plan) :=
  match objective net with
  | Span => span net P
  | Highest => highest (channels net P)
  | Distinct => len (nodup Z.eq_dec (channels net P))
  | Dropped => sum (fun v => weight (net v) * dropped net P v) (cells net)
  | Changes => sum (fun v => weight (net v) * changed net P v) (cells net)
  end.

(** What a proof shows: a least value, or with [None] that there is no valid plan. *)
Definition is_bound (net : instance) (bound : option Z) :=
  forall P, valid net P -> match bound with Some L => L <= value net P | None => False end.
