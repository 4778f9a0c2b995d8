(** Lemma 9: refutations by unit propagation. *)

From Capverify Require Export Tables.

(** The lines of a proof, each read only when it is needed. *)
Inductive lines :=
| Ended
| Forget (ids : list Z) (rest : unit -> lines)
| Derive (id : Z) (clause hints : list Z) (rest : unit -> lines).

Definition database := trie (list Z).

Fixpoint fetch (db : database) hints :=
  match hints with
  | [] => Some []
  | id :: rest => do c <- get db id; do cs <- fetch db rest; Some (c :: cs)
  end.

Fixpoint forget (db : database) ids :=
  match ids with
  | [] => Some db
  | id :: rest => require given (get db id); forget (put db id None) rest
  end.

Definition falsify (known : trie unit) x := put known x (Some tt).

(** [known] holds the false literals. *)
Fixpoint conflict known (hints : list (list Z)) :=
  match hints with
  | [] => false
  | clause :: rest =>
      match filter (fun x => negb (has known x)) clause with
      | [] => true
      | [x] => conflict (falsify known (- x)) rest
      | _ => false
      end
  end.

Fixpoint refutes variables db last proof :=
  match proof with
  | Ended => false
  | Forget ids rest =>
      match forget db ids with Some db => refutes variables db last (rest tt) | None => false end
  | Derive id clause hints rest =>
      match fetch db hints with
      | Some used =>
          (last <? id) && forallb (fun x => (0 <? Z.abs x) && (Z.abs x <=? variables)) clause
          && conflict (fold_left falsify clause Tip) used
          && (empty clause || refutes variables (put db id (Some clause)) id (rest tt))
      | None => false
      end
  end.

Section Model.
  Context (model : Z -> bool) (Consistent : forall x, model x = true -> model (- x) = false).

  Definition satisfies (db : database) := forall id c, get db id = Some c -> existsb model c = true.
  Definition all_false known := forall x, has known x = true -> model x = false.

  Lemma satisfies_put db id o : satisfies db -> (forall c, o = Some c -> existsb model c = true) ->
    satisfies (put db id o).
  Proof. intros S H j c. rewrite get_put. cases; eauto. Qed.

  Lemma falsify_ok known x : all_false known -> model x = false -> all_false (falsify known x).
  Proof.
    intros K H y. unfold has, falsify. rewrite get_put. destruct (Z.eqb_spec y x); subst; auto.
  Qed.

  Lemma no_conflict db : satisfies db -> forall hints used known,
    fetch db hints = Some used -> all_false known -> conflict known used = false.
  Proof.
    intros S. induction hints as [|id hints IH]; simpl; intros used known H K;
      [now injection H as <-|].
    pass H as c E. pass H as cs F. injection H as <-. apply S, existsb_exists in E as (x & I & T).
    simpl.
    assert (In x (filter (fun x => negb (has known x)) c)) as X.
    { apply filter_In. split; auto. specialize (K x). destruct (has known x); auto.
      now rewrite K in T. }
    destruct (filter _ c) as [|y [|]]; try easy. destruct X as [->|[]]. auto using falsify_ok.
  Qed.

  Theorem refutes_ok variables proof :
    forall db last, satisfies db -> refutes variables db last proof = false.
  Proof.
    induction proof as [|ids rest IH|id clause hints rest IH]; simpl; intros db last S; auto.
    - revert db S. induction ids; simpl; intros db S; auto. cases; auto.
      now apply IHids, satisfies_put.
    - destruct (fetch db hints) as [used|] eqn:F; auto. destruct (existsb model clause) eqn:E.
      + rewrite IH; [|apply satisfies_put; auto; congruence].
        destruct clause; [easy|apply andb_false_r].
      + rewrite (no_conflict _ S _ _ _ F); [now rewrite andb_false_r|].
        assert (K : all_false Tip) by now intros x. revert K. generalize (@Tip unit).
        induction clause; simpl in *; auto. apply orb_false_elim in E as []. auto using falsify_ok.
  Qed.
End Model.
