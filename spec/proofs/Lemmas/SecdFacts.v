(** Compiled SECD code follows the environment semantics. *)

From Lamcheck Require Import EnvFacts MachineFacts Secd.

(** * Decompiling undoes compiling *)

Lemma build_compile t : forall stack, fold_left build (compile t) stack = t :: stack.
Proof.
  induction t; intros; cbn;
    repeat (progress rewrite ?fold_left_app, ?IHt, ?IHt1, ?IHt2, ?IHt3; cbn); reflexivity.
Qed.

Lemma decompile_block t : decompile (compile t ++ [RETURN]) = t.
Proof. unfold decompile. now rewrite fold_left_app, build_compile. Qed.

(** By recursion, to reach the values inside environments. *)
Fixpoint decode_encode v {struct v} : decode (encode v) = Env.decode v.
Proof.
  destruct v as [body env | body env | | | | |]; cbn [encode decode Env.decode].
  1-2: rewrite decompile_block; f_equal; induction env; cbn; f_equal; auto.
  all: cbn; f_equal; auto.
Qed.

(** * The frame property *)

Lemma secd_follows_env env t i v :
  env_evaluates env t i v ->
  forall c s,
    runs step (compile t ++ c, map encode env, s)
         i (c, map encode env, Val (encode v) :: s).
Proof.
  induction 1; intros following s; cbn [compile]; rewrite <- ?app_assoc.
  - apply runs_silently.
    cbn. now erewrite map_nth_error by eassumption.
  - recount by (transit; constructor).
  - recount by (transit; constructor).
  - recount by (transit; constructor).
  - recount by (transit; constructor).
  - recount by (transit; constructor).
  - (* The function, the argument, APPLY, the body, RETURN. *)
    recount by (follow IHenv_evaluates1; follow IHenv_evaluates2; transit;
                follow IHenv_evaluates3; transit; constructor).
  - recount by (follow IHenv_evaluates1; follow IHenv_evaluates2; transit;
                follow IHenv_evaluates3; transit; constructor).
  - recount by (follow IHenv_evaluates1; transit; follow IHenv_evaluates2; transit; constructor).
  - destruct o; recount by (follow IHenv_evaluates1; follow IHenv_evaluates2; transit; constructor).
  - destruct b;
      recount by (follow IHenv_evaluates1; transit; follow IHenv_evaluates2; transit; constructor).
  - recount by (follow IHenv_evaluates1; follow IHenv_evaluates2; transit; constructor).
  - destruct which; recount by (follow IHenv_evaluates; transit; constructor).
  - recount by (follow IHenv_evaluates; transit; constructor).
  - destruct which;
      recount by (follow IHenv_evaluates1; transit; follow IHenv_evaluates2; transit; constructor).
Qed.

Lemma secd_reaches_value env t i v :
  covers env t -> yields Cbv (instantiate t (map Env.decode env)) i v ->
  exists w, decode w = v /\ forall c s,
    runs step (compile t ++ c, map encode env, s) i (c, map encode env, Val w :: s).
Proof.
  intros Covers Yields. destruct (env_complete _ _ _ _ Covers Yields) as (w & Evaluates & <-).
  exists (encode w). auto using decode_encode, secd_follows_env.
Qed.
