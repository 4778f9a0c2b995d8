(** Lemma 17: duplex links use their channels in pairs. *)

From Capverify Require Export Network.

Definition made_even (net : instance) d (bound : option Z) :=
  require 1 <=? d;
  match bound with
  | None => Some None
  | Some L =>
      do all <- usable net;
      let listed := member all in
      let linked :=
        member (flat_map (fun '(u, v, c) => if c =? d then [u; v] else []) (distances net)) in
      require aims net Distinct && forallb linked (cells net)
        && forallb (fun a => negb (listed (a - d) && listed (a + d))) all;
      Some (Some (L + L mod 2))
  end.

Theorem made_even_ok net d bound b :
  proper net -> made_even net d bound = Some b -> is_bound net bound -> is_bound net b.
Proof.
  unfold made_even. intros R H B P V. specialize (B P V). pass H as D.
  destruct bound as [L|]; [|easy].
  pass H as all A. pass H as E. injection H as <-.
  apply andb_prop in E as [[O Linked]%andb_prop One].
  destruct (aims_spec net Distinct) as [Obj|]; [|easy]. unfold value in *. rewrite Obj in *.
  set (used := nodup _ _) in *. assert (N : NoDup used) by apply NoDup_nodup.
  assert (U : forall a, In a used <-> exists v, In a (P v)) by (intros; unfold used;
    now rewrite nodup_In, in_channels).
  set (with_ k := filter (fun a => mem (a + k) used) used).
  assert (Le : forall k j, k + j = 0 -> len (with_ k) <= len (with_ j)).
  { intros k j E. rewrite <- (len_map (fun a => a + k)). apply len_incl.
    - apply nodup_map; [now apply NoDup_filter|lia].
    - intros ? (a & <- & [? ?%mem_in]%filter_In)%in_map_iff. apply filter_In. rewrite mem_in.
      now replace (a + k + j) with a by lia. }
  assert (Split : len used = len (with_ d) + len (with_ (- d))).
  { unfold with_. rewrite !len_filter, <- sum_add, len_sum. apply sum_ext. intros a [v H]%U.
    assert (Some_ : In (a + d) used \/ In (a + - d) used).
    { pose proof (all_cells Linked (only_cells _ _ V _ _ H)) as K. rewrite member_mem in K.
      apply mem_in, in_flat_map in K as ([[x y] c] & I & K).
      destruct (Z.eqb_spec c d) as [->|]; [|easy].
      destruct (wf_distances _ R _ _ _ I) as [[p X]%(served V R) [q Y]%(served V R)];
        try congruence.
      rewrite !U. destruct K as [->|[->|[]]].
      - pose proof (distances_kept _ _ V _ _ _ _ _ I H Y).
        assert (a + d = q \/ a + - d = q) as [->| ->] by lia; eauto.
      - pose proof (distances_kept _ _ V _ _ _ _ _ I X H).
        assert (a + d = p \/ a + - d = p) as [->| ->] by lia; eauto. }
    pose proof (all_in One (in_usable V A H)) as K. cbv beta in K. rewrite !member_mem in K.
    destruct (mem_spec (a + d) used) as [X|], (mem_spec (a + - d) used) as [Y|]; try tauto.
    apply U in X as [? X%(in_usable V A)%mem_in], Y as [? Y%(in_usable V A)%mem_in].
    unfold Z.sub in K. now rewrite X, Y in K. }
  pose proof (Le d (- d)). pose proof (Le (- d) d). pose proof (Z.div_mod L 2).
  pose proof (Z.mod_pos_bound L 2). lia.
Qed.
