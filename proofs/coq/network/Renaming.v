(** Lemma 2: calling channel offset + unit × k simply k. *)

From Capverify Require Export Image.

Section Renaming.
  (** [rounding] says that separations between cells with bands may be rounded up. *)
  Context (net : instance) (rounding : bool) (unit offset : Z).

  Definition called a := (a - offset) / unit.
  Definition on_raster a := (offset <=? a) && ((a - offset) mod unit =? 0).
  Definition gap_fits u v c := rounding && banded net u && banded net v || (c mod unit =? 0).

  Definition raster_fits :=
    (1 <=? unit) && (0 <=? offset)
    && forallb (fun v => let c := net v in
         forallb on_raster (band_list c) && forallb on_raster (presets c)
           && forallb on_raster (old c)
         && ((offset =? 0) || banded net v)
           && ((demand c <=? 1) || gap_fits v v (cosite c))) (cells net)
    && forallb (fun '(u, v, c) => gap_fits u v c) (separations net)
    && forallb (fun '(_, _, d) => d mod unit =? 0) (distances net).

  Definition renamed_group g :=
    Build_group (filter (fun v => (unit =? 1) || banded net v) (members g))
      (two_tone g) (three_tone g) (ceil_div (spacing g) unit).

  Definition renamed :=
    {| objective := objective net;
       size := size net;
       cell_at := memo (size net) (fun v => let c := net v in
         Build_cell (demand c) (ceil_div (cosite c) unit) (option_map (map called) (band c))
           (map called (presets c)) (map called (old c)) (weight c));
       separations := map (fun '(u, v, c) => (u, v, ceil_div c unit)) (separations net);
       distances := map (fun '(u, v, d) => (u, v, d / unit)) (distances net);
       groups := filter (fun g => negb (empty (members g))) (map renamed_group (groups net)) |}.

  Definition original L :=
    match objective net with Span => unit * L | Highest => offset + unit * L | _ => L end.

  Context (R : proper net) (F : raster_fits = true) (P : plan) (V : valid net P).

  Lemma unit_offset : 1 <= unit /\ 0 <= offset.
  Proof. unfold raster_fits in F. ands. lia. Qed.

  Lemma cell_fits v : is_cell net v ->
    (forall a, In a (band_list (net v)) \/ In a (presets (net v)) \/ In a (old (net v)) ->
       offset <= a /\ a = offset + unit * called a) /\
    (offset = 0 \/ banded net v = true) /\
      (demand (net v) <= 1 \/ gap_fits v v (cosite (net v)) = true).
  Proof.
    intros C. pose proof unit_offset as U.
    apply andb_prop in F as [[[_ K]%andb_prop _]%andb_prop _].
    apply (all_cells K) in C. clear K. cbv zeta in C. ands. repeat apply conj.
    - intros a I. assert (E : on_raster a = true) by (destruct I as [I|[I|I]]; eapply all_in;
        try exact I; auto).
      unfold on_raster, called in *. pose proof (Z.div_mod (a - offset) unit) as D. clear - U E D.
      lia.
    - now rewrite <- Z.eqb_eq, <- orb_true_iff.
    - now rewrite <- Z.leb_le, <- orb_true_iff.
  Qed.

  Section Rounded.
    Context t (T : 0 <= t < unit).
    Let f a := (a - offset + t) / unit.

    Lemma f_bounds a : unit * f a <= a - offset + t < unit * f a + unit.
    Proof. pose proof (Z.div_mod (a - offset + t) unit).
    pose proof (Z.mod_pos_bound (a - offset + t) unit).
      unfold f. clear - T H H0. lia. Qed.

    Lemma f_exact a k : a = offset + unit * k -> f a = k.
    Proof. intros ->. symmetry. apply Z.div_unique with (r := t); clear - T; lia. Qed.

    Lemma f_shift a m : f (a + unit * m) = f a + m.
    Proof. unfold f. rewrite <- Z.div_add by (clear - T; lia). f_equal. ring. Qed.

    Lemma f_apart a b m : a + unit * m <= b -> f a + m <= f b.
    Proof. intros H. rewrite <- f_shift. apply Z.div_le_mono; clear - T H; lia. Qed.

    Lemma f_listed v a : is_cell net v ->
      In a (band_list (net v)) \/ In a (presets (net v)) \/ In a (old (net v)) -> f a = called a.
    Proof. intros C H. now apply f_exact, (cell_fits v C). Qed.

    Lemma f_banded v a :
      In a (P v) -> (unit =? 1) || banded net v = true -> a = offset + unit * f a.
    Proof.
      intros H [U|B]%orb_prop; [pose proof (f_bounds a) as K; clear - U K T; nia|].
      pose proof (only_cells _ _ V _ _ H) as C. pose proof (in_band V H B).
      rewrite (f_listed v); auto. apply (cell_fits v C). auto.
    Qed.

    Lemma scaled_gap c x : c <= Z.abs (unit * x) -> ceil_div c unit <= Z.abs x.
    Proof.
      clear - T. intros H. apply ceil_div_le; [lia|]. rewrite Z.abs_mul, (Z.abs_eq unit) in H; lia.
    Qed.

    Lemma f_gap u v c a b : gap_fits u v c = true -> In a (P u) -> In b (P v) ->
      c <= Z.abs (a - b) -> ceil_div c unit <= Z.abs (f a - f b).
    Proof.
      intros [[[_ Bu]%andb_prop Bv]%andb_prop|E%Z.eqb_eq]%orb_prop Ha Hb D.
      - apply f_banded in Ha, Hb; auto with bool. apply scaled_gap. clear - Ha Hb D. lia.
      - apply Z.div_exact in E; [|clear - T; lia]. pose proof (ceil_div_le c unit (c / unit)) as K.
        pose proof (f_apart a b (c / unit)) as X. pose proof (f_apart b a (c / unit)) as Y.
        clear - T E D K X Y. lia.
    Qed.

    Lemma renamed_valid : valid renamed (image f P).
    Proof.
      pose proof F as [[_ S]%andb_prop D]%andb_prop.
      apply (image_valid net); auto; unfold allowed; simpl; try (intros v; rewrite ?memo_eq; simpl;
        auto).
      - intros a H. pose proof (band_kept _ _ V _ _ H) as B. pose proof (f_listed v a) as E.
        unfold allowed, band_list in *. destruct (band (net v)); simpl; auto.
        rewrite E; eauto using in_map, only_cells.
      - intros C ? (a & <- & H)%in_map_iff. rewrite <- (f_listed v); auto. now apply in_map, V.
      - intros a A H. apply Z.div_pos; [|clear - T; lia].
        enough (K : offset <= a) by (clear - T K; lia).
        destruct (cell_fits v (only_cells _ _ V _ _ H)) as (L & [->|B] & _).
        + apply (not_negative _ _ V v); auto. destruct A as [|(u & C & A)]; [now left|right].
          exists u. split; auto. simpl in A. rewrite memo_eq in A. simpl in A.
          destruct (band (net u)); [now left|]. destruct (presets (net u)); [exact A|now right].
        + apply L. left. exact (in_band V H B).
      - intros a b Ha Hb N. pose proof (only_cells _ _ V _ _ Ha) as C.
        destruct (cell_fits v C) as (_ & _ & [O|G]).
        + destruct N. apply (len_one (P v)); auto. etransitivity; [now apply V|exact O].
        + apply (f_gap v v _ a b) in G; auto; [|now apply V]. split; auto.
          destruct (wf_numbers _ R _ C) as (_ & K & _).
          assert (X : - cosite (net v) / unit < 0) by (apply Z.div_lt_upper_bound; clear - T K;
            lia).
          unfold ceil_div in G. clear - G X. lia.
      - intros w c a b ([[x y] d] & [= -> -> <-] & H)%in_map_iff Ha Hb.
        apply (f_gap v w); auto; [exact (all_in S H)|]. now apply (separations_kept _ _ V v w).
      - intros w c a b ([[x y] d] & [= -> -> <-] & H)%in_map_iff Ha Hb.
        pose proof (distances_kept _ _ V _ _ _ _ _ H Ha Hb) as E.
        apply (all_in D), Z.eqb_eq, Z.div_exact in H; [|clear - T; lia].
        assert (N : 0 <= d / unit) by (apply Z.div_pos; clear - T E; lia).
        assert (a = b + unit * (d / unit) \/ b = a + unit * (d / unit)) as [-> | ->]
          by (clear - E H; lia);
          rewrite f_shift; clear - N; lia.
      - intros [(g & <- & G)%in_map_iff _]%filter_In. exists g.
        repeat split; auto; [apply incl_filter|].
        assert (K : forall a, carried P (renamed_group g) a -> a = offset + unit * f a).
        { intros a (u & [_ B]%filter_In & H). now apply (f_banded u). }
        intros a b c d Ha%K Hb%K Hc%K Hd%K L. apply scaled_gap. clear - Ha Hb Hc Hd L. lia.
    Qed.

    Lemma renamed_count : by_extent net = false -> value renamed (image f P) <= value net P.
    Proof.
      intros E. apply image_count; auto; try apply R; intros v; simpl; rewrite memo_eq; auto.
      intros C. apply map_ext_in. intros a H. symmetry. apply (f_listed v); auto.
    Qed.
  End Rounded.

  Lemma renamed_plan :
    proper renamed -> exists Q, valid renamed Q /\ original (value renamed Q) <= value net P.
  Proof.
    intros R'. destruct unit_offset as [U _].
    set (low := lowest (channels net P)).
    set (t := if aims net Span then (offset - low) mod unit else 0).
    assert (T : 0 <= t < unit) by (subst t; cases; [apply Z.mod_pos_bound|]; clear - U; lia).
    pose proof (renamed_valid t T) as V'. eexists. split; [exact V'|].
    pose proof (renamed_count t T) as K. pose proof (extremes V' R') as X.
    set (Q := image _ P) in *. unfold original, by_extent, value, span, aims in *.
    change (objective renamed) with (objective net) in *.
    destruct (objective net); auto; simpl in t.
    all: destruct X as [[u Ha] [v Hb]]; [easy|];
      apply in_map_iff in Ha as (a & Ea & Ha), Hb as (b & Eb & Hb); rewrite <- Eb, <- ?Ea;
      apply (in_extent V) in Ha, Hb;
      pose proof (f_bounds t T b) as B; cbv beta in B; fold low in Ha, Hb |- *.
    - pose proof (Z.div_mod (offset - low) unit) as E. fold t in E.
      assert (L : - ((offset - low) / unit) <= (a - offset + t) / unit)
        by (apply Z.div_le_lower_bound; clear - U E Ha; lia).
      apply (Z.mul_le_mono_nonneg_l _ _ unit) in L; clear - U E L B Hb; lia.
    - subst t. clear - B Hb. lia.
  Qed.
End Renaming.

Theorem renamed_bound net rounding unit offset b :
  proper net -> raster_fits net rounding unit offset = true -> proper (renamed net unit offset) ->
  is_bound (renamed net unit offset) b -> is_bound net (option_map (original net unit offset) b).
Proof.
  intros R F R' B P V. destruct (renamed_plan _ _ _ _ R F P V R') as (Q & VQ%B & L).
  destruct b as [x|]; auto. simpl. etransitivity; [|exact L].
  assert (1 <= unit) by (unfold raster_fits in F; ands; now apply Z.leb_le).
  unfold original. clear - VQ H. destruct (objective net); nia.
Qed.
