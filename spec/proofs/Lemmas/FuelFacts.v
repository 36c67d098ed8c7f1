(** The fuel interpreter computes the environment semantics. *)

From Lamcheck Require Export Fuel EnvFacts.

(** * Soundness *)

Lemma bind_answer first rest k w :
  bind first rest = Answer k w ->
  exists i v j, first = Answer i v /\ rest v = Answer j w /\ k = i + j.
Proof.
  destruct first as [i v | |]; cbn; try discriminate.
  destruct (rest v) as [j w' | |] eqn:Rest; intros [= <- <-]. eauto 6.
Qed.

Lemma fuel_env_sound fuel :
  forall env t i v, fuel_eval fuel env t = Answer i v -> env_evaluates env t i v.
Proof.
  induction fuel as [| fuel IH]; intros env t i v Answers; [discriminate |].
  destruct t; cbn [fuel_eval] in Answers; unfold count_beta in Answers;
    (* Follows the one path through the interpreter that ends in an answer. *)
    repeat match goal with
           | H : bind _ _ = Answer _ _ |- _ => apply bind_answer in H; unpack; subst
           | H : Answer _ _ = Answer _ _ |- _ => invert H
           | H : fuel_eval _ _ _ = Answer _ _ |- _ => apply IH in H
           | H : match ?x with _ => _ end = Answer _ _ |- _ =>
               destruct x eqn:?; try discriminate H
           end;
    recount by (econstructor; eassumption).
Qed.

Lemma fuel_sound fuel t i v :
  closed t -> fuel_eval fuel [] t = Answer i v -> yields Cbv t i (decode v).
Proof.
  intros Closed Evaluates%fuel_env_sound. rewrite <- (instantiate_closed t []) by assumption.
  now apply (env_sound []).
Qed.

(** * Monotonicity *)

(** [later] is [sooner], unless that is no answer. *)
Definition refines (sooner later : answer) : Prop := sooner <> NoAnswer -> later = sooner.

Lemma refines_refl a : refines a a.
Proof. easy. Qed.

Lemma bind_refines first first' rest rest' :
  refines first first' -> (forall v, refines (rest v) (rest' v)) ->
  refines (bind first rest) (bind first' rest').
Proof.
  intros First Rest Answers. destruct first as [i v | |]; [| now rewrite First | easy].
  rewrite First by easy. cbn in *. rewrite Rest; [reflexivity |]. now destruct (rest v).
Qed.

Lemma fuel_refines fuel :
  forall more env t, fuel <= more -> refines (fuel_eval fuel env t) (fuel_eval more env t).
Proof.
  induction fuel as [| fuel IH]; intros more env t Enough; [easy |].
  destruct more as [| more]; [lia |]. apply le_S_n in Enough.
  destruct t; cbn [fuel_eval];
    repeat first [ apply refines_refl | now apply IH | apply bind_refines; intros
                 | match goal with |- refines (match ?v with _ => _ end) _ => destruct v end ].
Qed.

(** * Completeness *)

Lemma fuel_env_complete env t i v :
  env_evaluates env t i v ->
  exists enough, forall fuel, enough <= fuel -> fuel_eval fuel env t = Answer i v.
Proof.
  induction 1;
    (* One more than what the premises need together is enough. *)
    let rec total sum :=
      lazymatch goal with
      | IH : exists _, _ |- _ => let n := fresh "n" in destruct IH as [n IH]; total (n + sum)
      | _ => exists (S sum)
      end
    in total 0.
  all: intros [| fuel] Enough; [lia |]; cbn [fuel_eval].
  1: now rewrite H.
  all: repeat match goal with
              | IH : forall fuel, _ <= fuel -> _ |- _ =>
                  rewrite IH by lia; clear IH; cbn [bind count_beta]
              end;
       f_equal; lia.
Qed.

Lemma fuel_complete t i v :
  closed t -> yields Cbv t i v -> exists fuel w, fuel_eval fuel [] t = Answer i w /\ decode w = v.
Proof.
  intros Closed Yields.
  destruct (env_complete [] t i v) as (w & Evaluates & ?);
    [now split | now rewrite instantiate_closed |].
  apply fuel_env_complete in Evaluates as [fuel Answers]. exists fuel, w. auto.
Qed.
