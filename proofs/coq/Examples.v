(** The definitions admit plans and refuse clashes, and the checker accepts something. *)

From Capverify Require Import Checker.

(** Cell 0 needs two channels 3 apart, and cell 1 one channel 2 from those. *)
Definition two_cells :=
  {| objective := Span; size := 2;
     cell_at := fun v => Build_cell (if v =? 0 then 2 else 1) 3 None [] [] 1;
     separations := [(0, 1, 2)]; distances := []; groups := [] |}.
Definition plan_with a : plan := on_cells two_cells (fun v => if v =? 0 then [0; 4] else [a]).

Example a_plan : valid two_cells (plan_with 2) /\ value two_cells (plan_with 2) = 4.
Proof. split; [apply check_plan_valid; [apply well_formed_wf|]|]; reflexivity. Qed.

Example a_clash : ~ valid two_cells (plan_with 3).
Proof. intros V. apply (separations_kept _ _ V 0 1 2 4 3); cbv; auto. Qed.

(** With a group, the product 2·2 - 0 falls on channel 4. *)
Example a_product :
  ~ valid (Build_instance Span 2 two_cells [] [] [Build_group [0; 1] true false 1]) (plan_with 2).
Proof.
  intros V. apply (products_kept _ _ V (Build_group [0;
    1] true false 1) (1, 2) (1, 2) (0, 0) (0, 4));
    try (now apply guardsb_iff); cbv; auto.
Qed.

(** No two of the three channels are the same, so stable-set prices give a span of at least 2. *)
Example a_bound help :
  let proof := Simple (ByStableSets (Build_stable_proof 1 [1; 1] 1)) in
  let v := Build_verdict Feasible (Some 2) (Some 4) (Some 4) in
  check help (Build_certificate 2 two_cells None (Some (plan_with 2)) (Some (Build_scope [0;
    1] 1 0, proof)) v)
  = Accepted v.
Proof. vm_compute. reflexivity. Qed.
