(** The kinds of proof, and the bound that one establishes. *)

From Capverify Require Export Band Parity Refutation Renaming Stable Subnetwork Sums Walks Windows.

(** Untrusted helpers. The theorems hold whatever these functions return. *)
Record hints := {
  walk_graph : Z -> (Z -> Z -> Z) -> Z -> graph;
  band_graph : Z -> (Z -> Z -> Z) -> graph * relaxation;
  numbering : list atom -> atom -> Z }.

(** The keys that every proof has. *)
Record scope := { chosen : list Z; raster : Z; offset : Z }.

Inductive simple :=
| ByWalks (proof : walk_proof)
| InBand (proof : band_proof)
| ByStableSets (proof : stable_proof)
| ByRefutation (proof : refutation)
| Paired (distance : Z) (proof : simple).

Inductive argument :=
| Simple (proof : simple)
| ByWindows (bound : Z) (cases : list (Z * Z * option (scope * simple)))
| BySum (scale : Z) (terms : list (Z * list (Z * Z) * option (scope * simple))).

Section Proofs.
  (** [modern] is false for version 1, which neither clears bands nor rounds separations. *)
  Context (help : hints) (modern : bool).

  (** Run [prove] on the renamed subnetwork, and carry its result back. [None] is a rejection. *)
  Definition in_scope net s (prove : instance -> option (option Z)) :=
    require well_formed net;
    let whole := trimmed net in
    require well_formed whole
      && forallb (fun v =>
        is_cellb net v && forallb (on_raster (raster s) (offset s)) (band_list (net v))) (chosen s);
    do some <- subnetwork whole modern (chosen s);
    require raster_fits some modern (raster s) (offset s);
    let part := renamed some (raster s) (offset s) in
    require well_formed part && demanding part;
    do b <- prove part;
    Some (plus_bound (lost net) (option_map (original some (raster s) (offset s)) b)).

  Definition sound (prove : instance -> option (option Z)) :=
    forall net b, proper net -> prove net = Some b -> is_bound net b.

  Lemma in_scope_ok net s prove b : sound prove -> in_scope net s prove = Some b -> is_bound net b.
  Proof.
    unfold in_scope. intros S H. pass H as W. pass H as T. pass H as some Sub. pass H as F.
    pass H as R.
    pass H as found E. injection H as <-. apply andb_prop in T as [T%well_formed_wf _].
    apply demanding_proper in R. apply subnetwork_bound in Sub as [? Sub]; auto.
    eapply trimmed_bound, Sub, renamed_bound; eauto.
  Qed.

  Fixpoint by_simple proof net :=
    match proof with
    | ByWalks p => bound_by_walks (walk_graph help) net p
    | InBand p => bound_in_band (band_graph help) net p
    | ByStableSets p => bound_by_stable_sets net p
    | ByRefutation p => bound_by_refutation (numbering help) net p
    | Paired d p => do b <- by_simple p net; made_even net d b
    end.

  Lemma by_simple_ok proof : sound (by_simple proof).
  Proof.
    induction proof; intros net b R; simpl;
      eauto using bound_by_walks_ok, bound_in_band_ok, bound_by_stable_sets_ok,
        bound_by_refutation_ok.
    intros H. pass H as found E. eauto using made_even_ok.
  Qed.

  Definition optional {A} (prove : A -> instance -> option (option Z)) net proof :=
    match proof with
    | None => require well_formed net; Some (Some (lost net))
    | Some (s, p) => in_scope net s (prove p)
    end.

  Lemma optional_ok {A} (prove : A -> _) : (forall p, sound (prove p)) ->
    forall net proof b, optional prove net proof = Some b -> is_bound net b.
  Proof.
    intros S net [[s p]|] b; [now apply in_scope_ok|]. simpl. intros H. pass H as W.
    injection H as <-.
    now apply lost_bound, well_formed_wf.
  Qed.

  Definition inner := optional by_simple.
  Definition inner_ok := optional_ok by_simple by_simple_ok.

  Fixpoint summands net (terms : list (Z * list (Z * Z) * option (scope * simple))) :=
    match terms with
    | [] => Some []
    | (t, weights, proof) :: rest =>
        require forallb (fun '(v, y) => is_cellb net v && (0 <=? y)) weights;
        let y := share weights in
        do b <- inner (reweighted net y) proof;
        do others <- summands net rest; Some (Build_summand t y b :: others)
    end.

  Definition by_argument a net :=
    match a with
    | Simple proof => by_simple proof net
    | ByWindows bound cases =>
        require by_extent net && (0 <=? bound) && covers net bound (map fst cases)
          && forallb (fun '(low, high, proof) => (0 <=? low) && (0 <=? high) &&
               match inner (within net low high) proof with Some None => true | _ => false end)
             cases;
        Some (Some (bound + 1))
    | BySum scale terms => do found <- summands net terms; add_up net scale found
    end.

  Lemma by_argument_ok a : sound (by_argument a).
  Proof.
    destruct a as [proof|bound cases|scale terms]; [apply by_simple_ok|..]; intros net b R H;
      simpl in H.
    - pass H as E. injection H as <-. apply andb_prop in E as [[[X _]%andb_prop C]%andb_prop A].
      apply (covers_ok _ _ _ R X C).
      intros low high ([[] proof] & [= -> ->] & I%(all_in A))%in_map_iff.
      cbv beta iota in I. destruct (inner (within net low high) proof) as [[|]|] eqn:E; try lia.
      split; [lia|]. now apply inner_ok in E.
    - pass H as found E. apply (add_up_ok _ _ _ _ H). clear H. revert found E.
      induction terms as [|[[t y] proof] terms IH]; simpl; intros found H; [now injection H as <-|].
      pass H as W. pass H as x E. pass H as others F. injection H as <-. intros ? [<-|]; eauto.
      now apply inner_ok in E.
  Qed.

  Definition proved_bound := optional by_argument.

  Theorem proved_bound_ok net proof b : proved_bound net proof = Some b -> is_bound net b.
  Proof. apply optional_ok, by_argument_ok. Qed.
End Proofs.
