(** Substitution of closed terms: it keeps terms closed, and it composes. *)

From Lamcheck Require Export Subst Tactics.

Lemma scoped_weaken t : forall m n, scoped m t -> m <= n -> scoped n t.
Proof.
  induction t; cbn; intros; unpack; repeat split; eauto using le_n_S; lia.
Qed.

Lemma map_loose_scoped replace t :
  forall depth, scoped depth t -> map_loose replace depth t = t.
Proof.
  induction t; cbn -[Nat.ltb]; intros; unpack; try (f_equal; auto; fail).
  destruct (Nat.ltb_spec index depth); [reflexivity | lia].
Qed.

Lemma map_loose_closed replace depth t : closed t -> map_loose replace depth t = t.
Proof. eauto using map_loose_scoped, scoped_weaken, Nat.le_0_l. Qed.

Lemma instantiate_closed t arguments : closed t -> instantiate t arguments = t.
Proof. apply map_loose_closed. Qed.

Lemma Forall_nth_error {A} (P : A -> Prop) items index item :
  Forall P items -> nth_error items index = Some item -> P item.
Proof. rewrite Forall_forall. eauto using nth_error_In. Qed.

Lemma nth_error_covered {A} (items : list A) index :
  index < length items -> exists item, nth_error items index = Some item.
Proof.
  rewrite <- nth_error_Some. destruct (nth_error items index); [eauto | contradiction].
Qed.

Lemma instantiate_var arguments index a :
  nth_error arguments index = Some a -> closed a -> instantiate (Var index) arguments = a.
Proof.
  intros Found Closed. cbn. unfold argument_for.
  rewrite Nat.sub_0_r, Found. now apply map_loose_closed.
Qed.

Lemma substitution_scoped arguments t :
  Forall closed arguments ->
  forall depth, scoped (depth + length arguments) t ->
  scoped depth (map_loose (argument_for arguments) depth t).
Proof.
  intros Closed. induction t; cbn -[Nat.ltb]; intros; unpack; repeat split; auto.
  destruct (Nat.ltb_spec index depth); [assumption |].
  destruct (nth_error_covered arguments (index - depth)) as [a Found]; [lia |].
  assert (closed a) by exact (Forall_nth_error _ _ _ _ Closed Found).
  unfold argument_for, shift. rewrite Found, map_loose_closed by assumption.
  eauto using scoped_weaken, Nat.le_0_l.
Qed.

Lemma instantiate_keeps_closed body arguments :
  scoped (length arguments) body -> Forall closed arguments ->
  closed (instantiate body arguments).
Proof. intros. now apply substitution_scoped. Qed.

Lemma substitution_composes inner outer t :
  Forall closed outer ->
  forall depth,
    map_loose (argument_for inner) depth
      (map_loose (argument_for outer) (depth + length inner) t)
    = map_loose (argument_for (inner ++ outer)) depth t.
Proof.
  intros Closed. induction t; intros depth; cbn -[Nat.ltb];
    try now rewrite <- ?IHt, <- ?IHt1, <- ?IHt2, <- ?IHt3.
  destruct (Nat.ltb_spec index (depth + length inner)).
  - (* Bound within the term, or one of [inner]. *)
    cbn -[Nat.ltb]. destruct (Nat.ltb_spec index depth); [reflexivity |].
    unfold argument_for. rewrite nth_error_app1 by lia.
    destruct (nth_error_covered inner (index - depth)) as [a ->]; [lia | reflexivity].
  - destruct (Nat.ltb_spec index depth); [lia |].
    unfold argument_for at 2 3. rewrite nth_error_app2, <- Nat.sub_add_distr by lia.
    destruct (nth_error outer _) as [a |] eqn:Found.
    + (* One of [outer], which nothing changes. *)
      assert (closed a) by exact (Forall_nth_error _ _ _ _ Closed Found).
      unfold shift. now rewrite !(map_loose_closed _ _ a).
    + (* Beyond both. *)
      apply nth_error_None in Found. cbn -[Nat.ltb].
      rewrite (proj2 (Nat.ltb_ge _ _)) by lia.
      unfold argument_for. rewrite (proj2 (nth_error_None inner _)), app_length by lia.
      f_equal. lia.
Qed.

(** Why environments work: to substitute into a decoded body is to decode the
    body in a longer environment. *)
Lemma instantiate_extends inner outer body :
  Forall closed outer ->
  instantiate (map_loose (argument_for outer) (length inner) body) inner
  = instantiate body (inner ++ outer).
Proof. intros Closed. exact (substitution_composes inner outer body Closed 0). Qed.
