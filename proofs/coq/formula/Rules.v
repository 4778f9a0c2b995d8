(** Lemma 8 for clauses 1 to 3 and 5: cells, separations, distances and the sliding window. *)

From Capverify Require Export Layout.

Section Rules.
  Context (net : instance) (L : layout).
  Notation unused v a := (neg (uses L v a)).

  Definition first_channel v := channel L v 0.
  Definition last_channel v := channel L v (demand (net v) - 1).

  Definition cell_atoms :=
    (each v of cells net, each k of positions net v, ladder_atoms (channel L v k))
    ++ each v of cells net, map (Uses v) (values L v).

  Definition cell_clauses v :=
    only_if (empty (values L v) && negb (aims net Dropped)) [[]]
    ++ (each k of positions net v, let X := channel L v k in
        steps X ++ each a of values L v, [[below X a; at_least X (a + 1); uses L v a]])
    ++ (each k of range 1 (demand (net v)), let X := channel L v k in let Y :=
      channel L v (k - 1) in
        above X Y (cosite (net v)) ++ each a of values L v,
          [[unused v a; below X (a + 1); at_least Y a]])
    ++ (each a of values L v,
        [[unused v a; at_least (last_channel v) a]; [unused v a; below (first_channel v) (a + 1)]])
    ++ each a of presets (net v), [[uses L v a]].

  Definition separation_clauses u v c :=
    let ladders := map (channel L v) (positions net v) in
    each a of values L u, let off := unused u a in
    if c =? 1 then [[off; unused v a]]
    else each X of ladders, [[off; below X (a - c + 1); at_least X (a + c)]].

  Definition distance_clauses u v d :=
    each a of values L u,
    [unused u a :: uses L v (a - d) :: only_if (negb (d =? 0)) [uses L v (a + d)]
     ++ only_if (aims net Dropped) [at_least (first_channel v) (top L + 1)]].

  Definition rule_clauses :=
    (each v of cells net, cell_clauses v)
    ++ (each (u, v, c) of separations net, separation_clauses u v c)
    ++ each (u, v, d) of distances net, distance_clauses u v d ++ distance_clauses v u d.

  Definition all_values := set_of (each v of cells net, values L v).
  Definition window_clauses low bound :=
    steps low ++ each v of cells net, above (first_channel v) low 0
      ++ above low (last_channel v) (- bound).

  Context (P : plan) (total : Z -> Z) (M : laid net L P total).
  Notation truth := (meaning net L P total).
  Notation at_ := (nth_channel net L P).
  Ltac read R :=
    cbn [existsb];
      rewrite ?neg_true, ?(laid_uses _ _ _ _ M), ?(reads_below _ R), ?(reads_at_least _ _ _ R).

  Lemma value_is_sent v k a : is_cell net v -> 0 <= k < demand (net v) -> In a (values L v) ->
    at_ v k = a -> k < len (P v) /\ In a (P v).
  Proof.
    intros C K A <-. destruct (laid_cases _ _ _ _ M C K) as [|(_ & O & ?)]; auto.
    apply (laid_top _ _ _ _ M) in A; auto. destruct (laid_widest _ _ _ _ M). lia.
  Qed.

  Lemma cell_sat v : is_cell net v -> sat truth (cell_clauses v).
  Proof.
    intros C. unfold cell_clauses. repeat apply sat_app.
    - apply sat_if. intros [E%empty_nil O]%andb_prop.
      destruct (aims_spec net Dropped) as [|N]; [easy|].
      destruct (served M M N C) as [a H%(laid_values _ _ _ _ M)]. now rewrite E in H.
    - apply sat_each. intros k K%in_range. pose proof (laid_ladder _ _ _ _ M v k C K) as R.
      apply sat_app; [exact (steps_sat _ _ _ R)|]. apply sat_each. intros a A. clauses. read R.
      pose proof (value_is_sent v k a C K A) as S. rewrite <- mem_in in S. clear - S. lia.
    - apply sat_each. intros k K%in_range.
      pose proof (laid_ladder _ _ _ _ M v k C ltac:(lia)) as R.
      pose proof (laid_ladder _ _ _ _ M v (k - 1) C ltac:(lia)) as S.
      apply sat_app; [apply (above_sat _ _ _ _ _ _ R S), M; auto; lia|]. apply sat_each. intros a _.
      clauses. read R. read S. destruct (mem_spec a (P v)) as [H|]; auto.
      destruct (laid_every _ _ _ _ M _ _ H) as (j & J & <-).
      pose proof (within_demand _ _ M _ C). pose proof (wf_numbers _ M _ C).
      pose proof (laid_rising _ _ _ _ M v j (k - 1) C). pose proof (laid_rising _ _ _ _ M v k j C).
      destruct (Z.eq_dec j k) as [->|]; [lia|]. destruct (Z.eq_dec j (k - 1)) as [->|]; lia.
    - apply sat_each. intros a _. unfold first_channel, last_channel.
      clauses; read (laid_first _ _ _ _ M C); read (laid_last _ _ _ _ M C);
        (destruct (mem_spec a (P v)) as [H%(laid_between _ _ _ _ M)|]; [lia|easy]).
    - apply sat_each. intros a H%(presets_kept _ _ M)%mem_in; auto. clauses. cbn [existsb].
      now rewrite (laid_uses _ _ _ _ M), H.
  Qed.

  Lemma separation_sat u v c :
    In (u, v, c) (separations net) -> sat truth (separation_clauses u v c).
  Proof.
    intros H. destruct (wf_separations _ M _ _ _ H) as (_ & C & _).
    pose proof (fun a b => separations_kept _ _ M u v c a b H) as K. apply sat_each. intros a A.
    cbv zeta. cases.
    - clauses. cbn [existsb]. rewrite !neg_true, !(laid_uses _ _ _ _ M).
      specialize (K a a). rewrite <- !mem_in in K. lia.
    - apply sat_each. intros ? (k & <- & I%in_range)%in_map_iff. clauses.
      read (laid_ladder _ _ _ _ M v k C I).
      destruct (mem_spec a (P u)) as [Ha|]; auto.
      destruct (laid_cases _ _ _ _ M C I) as [[_ Hb]|(_ & O & ?)].
      + specialize (K _ _ Ha Hb). lia.
      + apply (laid_top _ _ _ _ M) in A; auto. apply (laid_widest _ _ _ _ M) in H. lia.
  Qed.

  Lemma distance_sat u v d :
    is_cell net v -> (forall a b, In a (P u) -> In b (P v) -> Z.abs (a - b) = d) ->
    sat truth (distance_clauses u v d).
  Proof.
    intros C K. apply sat_each. intros a _. apply sat_cons, sat_nil. cbn [existsb].
    rewrite existsb_app, neg_true, !(laid_uses _ _ _ _ M).
    destruct (mem_spec a (P u)) as [Ha|]; auto.
    pose proof (has_demand _ M _ C).
    destruct (laid_cases _ _ _ _ M (k := 0) C) as [[_ Hb]|(_ & O & ?)]; [lia|..].
    - specialize (K _ _ Ha Hb). apply mem_in in Hb.
      assert (a - d = at_ v 0 \/ d <> 0 /\ a + d = at_ v 0) as [-> |[N%Z.eqb_neq ->]] by lia;
        [now rewrite Hb|].
      rewrite N. cbn [negb only_if existsb]. rewrite (laid_uses _ _ _ _ M), Hb. apply orb_true_r.
    - destruct (aims_spec net Dropped); [|easy]. cbn [only_if]. unfold first_channel.
      read (laid_first _ _ _ _ M C). destruct (laid_widest _ _ _ _ M). lia.
  Qed.

  Theorem rules_sat : sat truth rule_clauses.
  Proof.
    repeat apply sat_app; apply sat_each.
    - intros v ?%in_cells. now apply cell_sat.
    - intros [[u v] c]. apply separation_sat.
    - intros [[u v] d] H. destruct (wf_distances _ M _ _ _ H).
      pose proof (fun a b => distances_kept _ _ M u v d a b H) as K.
      apply sat_app; apply distance_sat; auto. intros a b Ha Hb. specialize (K _ _ Hb Ha). lia.
  Qed.

  Lemma in_all_values a : In a (channels net P) -> In a all_values.
  Proof.
    intros (v & ? & ?)%in_flat_map. apply in_set_of, in_flat_map. exists v. split; auto.
    now apply M.
  Qed.

  Theorem window_sat bound : objective net <> Dropped -> span net P <= bound ->
    sat truth (window_clauses (ladder_over Low all_values) bound).
  Proof.
    intros O B. assert (R : reads truth (ladder_over Low all_values) (lowest (channels net P))).
    { apply ladder_reads; auto. apply in_all_values, (in_channels M). now apply (extremes M M). }
    apply sat_app; [exact (steps_sat _ _ _ R)|]. apply sat_each. intros v C%in_cells.
    destruct (laid_ends _ _ _ _ M O C) as [?%(in_extent M) ?%(in_extent M)]. unfold span in B.
    apply sat_app.
    - apply (above_sat _ _ _ _ _ _ (laid_first _ _ _ _ M C) R). lia.
    - apply (above_sat _ _ _ _ _ _ R (laid_last _ _ _ _ M C)). lia.
  Qed.
End Rules.
