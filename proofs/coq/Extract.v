(** The checker as OCaml. Each directive here is trusted, with its meaning in driver/native.ml. *)

From Coq Require Import Extraction ExtrOcamlBasic.
From Capverify Require Import Checker.

(** The build goes on only if this prints that the theorem is closed. *)
Print Assumptions check_sound.

Extract Inductive positive => "Native.positive" ["Native.XI" "Native.XO" "Native.XH"].
Extract Inductive Z =>
  "Native.t" ["Native.zero" "Native.above_zero" "Native.below_zero"] "Native.by_sign".
Extract Inlined Constant Z.add => "Native.add".
Extract Inlined Constant Z.sub => "Native.sub".
Extract Inlined Constant Z.mul => "Native.mul".
Extract Inlined Constant Z.opp => "Native.neg".
Extract Inlined Constant Z.abs => "Native.abs".
Extract Inlined Constant Z.min => "Native.min".
Extract Inlined Constant Z.max => "Native.max".
Extract Inlined Constant Z.div => "Native.floor_div".
Extract Inlined Constant Z.modulo => "Native.modulo".
Extract Inlined Constant Z.eqb => "Native.equal".
Extract Inlined Constant Z.eq_dec => "Native.equal".
Extract Inlined Constant Z.leb => "Native.leq".
Extract Inlined Constant Z.ltb => "Native.lt".
Extract Inlined Constant Z.land => "Native.logand".
Extract Inlined Constant Z.shiftl => "Native.shift".
Extract Inlined Constant Z.testbit => "Native.bit".
Extract Inlined Constant Z.log2 => "Native.floor_log2".

Extract Inductive array => "Native.table" ["Array.of_list"] "(fun f a -> f (Array.to_list a))".
Extract Inlined Constant lookup => "Native.lookup".

(** Extraction renames the field [size], so the reader builds instances through this. *)
Definition instance_of := Build_instance.

Extraction "proved.ml" check instance_of.
