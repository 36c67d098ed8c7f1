#lang racket
;; A PLT Redex model of the language by value. It checks a closure interpreter on Redex's random
;; terms for a number of seconds, and prints totals under the keys that lamcheck uses.

(require json redex/reduction-semantics)

(define-language L
  (e ::= x c (lam x e) (mu x x e) (app e e) (let x e e) (prim op e e) (if e e e)
     (pair e e) (proj side e) (inj side e) (case e x e x e))
  (v ::= c (lam x e) (mu x x e) (pair v v) (inj side v))
  (c ::= integer boolean unit)
  (op ::= + - * = <)
  (side ::= left right)
  (x ::= variable-not-otherwise-mentioned)
  (E ::= hole (app E e) (app v E) (let x E e) (prim op E e) (prim op v E) (if E e e)
     (pair E e) (pair v E) (proj side E) (inj side E) (case E x e x e)))

;; Values are closed, so nothing can be captured. Redex's own binding forms would rename at every
;; match, which is much slower.
(define-metafunction L
  [(subst any x any_value)
   ,(map-free (term any) (λ (y _) (if (eq? y (term x)) (term any_value) y)))])

(define operators (hash '+ + '- - '* * '= = '< <))

(define by-value
  (reduction-relation
   L
   (==> (app (lam x e) v) (subst e x v))
   (==> (app (name f (mu x_f x e)) v) (subst (subst e x v) x_f f))
   (==> (let x v e) (subst e x v))
   (==> (prim op integer_1 integer_2)
        ,((hash-ref operators (term op)) (term integer_1) (term integer_2)))
   (==> (if #t e_1 e_2) e_1)
   (==> (if #f e_1 e_2) e_2)
   (==> (proj left (pair v_1 v_2)) v_1)
   (==> (proj right (pair v_1 v_2)) v_2)
   (==> (case (inj left v) x_1 e_1 x_2 e_2) (subst e_1 x_1 v))
   (==> (case (inj right v) x_1 e_1 x_2 e_2) (subst e_2 x_2 v))
   with
   [(--> (in-hole E redex) (in-hole E result)) (==> redex result)]))

(define value? (redex-match? L v))

;; Only the steps of finished runs count, so a low bound is in the model's favour.
(define max-steps 100)

;; The value or 'stuck, and the steps taken, which are #f if there are too many.
(define (reduce t [steps 0])
  (match (apply-reduction-relation by-value t)
    ['() (values (if (value? t) t 'stuck) steps)]
    [(list next) (if (< steps max-steps) (reduce next (add1 steps)) (values t #f))]))

;; Replaces each free variable by (replace variable names-in-scope).
(define (map-free t replace [scope '()])
  (define ((under . names) part) (map-free part replace (append names scope)))
  (match t
    [`(lam ,x ,b) `(lam ,x ,((under x) b))]
    [`(mu ,f ,x ,b) `(mu ,f ,x ,((under x f) b))]
    [`(let ,x ,a ,b) `(let ,x ,((under) a) ,((under x) b))]
    [`(case ,s ,x ,a ,y ,b) `(case ,((under) s) ,x ,((under x) a) ,y ,((under y) b))]
    [`(,(and head (or 'prim 'proj 'inj)) ,tag ,parts ...) `(,head ,tag ,@(map (under) parts))]
    [`(,head ,parts ...) `(,head ,@(map (under) parts))]
    [(or 'unit (? integer?) (? boolean?)) t]
    [x (if (memq x scope) x (replace x scope))]))

;; Points each free variable at a binder in scope. One under no binder becomes a number.
(define (closed t)
  (map-free t (λ (_ scope) (if (null? scope) (random 8) (list-ref scope (random (length scope)))))))

(struct closure (code env))

(define (read-back v)
  (match v
    [(closure code env) (map-free code (λ (x _) (read-back (hash-ref env x))))]
    [(? list?) (map read-back v)]
    [_ v]))

(define (interpret program)
  (let/ec return
    (define (eval t env)
      (match t
        [(or 'unit (? integer?) (? boolean?)) t]
        [(? symbol?) (hash-ref env t)]
        [`(,(or 'lam 'mu) ,_ ...) (closure t env)]
        [`(let ,x ,a ,b) (eval b (hash-set env x (eval a env)))]
        [`(pair ,a ,b) `(pair ,(eval a env) ,(eval b env))]
        [`(inj ,side ,a) `(inj ,side ,(eval a env))]
        [`(app ,a ,b)
         (match* ((eval a env) (eval b env))
           [((closure `(lam ,x ,body) env) v) (eval body (hash-set env x v))]
           [((and self (closure `(mu ,f ,x ,body) env)) v) (eval body (hash-set* env f self x v))]
           [(_ _) (return 'stuck)])]
        [`(prim ,op ,a ,b)
         (match* ((eval a env) (eval b env))
           [((? integer? m) (? integer? n)) ((hash-ref operators op) m n)]
           [(_ _) (return 'stuck)])]
        [`(if ,c ,a ,b)
         (match (eval c env)
           [(? boolean? holds) (eval (if holds a b) env)]
           [_ (return 'stuck)])]
        [`(proj ,side ,a)
         (match (eval a env)
           [`(pair ,left ,right) (if (eq? side 'left) left right)]
           [_ (return 'stuck)])]
        [`(case ,s ,x ,a ,y ,b)
         (match (eval s env)
           [`(inj left ,v) (eval a (hash-set env x v))]
           [`(inj right ,v) (eval b (hash-set env y v))]
           [_ (return 'stuck)])]))
    (read-back (eval program (hasheq)))))

(define (check seconds)
  (define generate (generate-term L e))
  (define depth 5)
  (define start (current-inexact-milliseconds))
  (define (elapsed) (/ (- (current-inexact-milliseconds) start) 1000))
  (for/fold ([cases 0] [steps 0] #:result (hasheq 'cases cases 'steps steps 'seconds (elapsed)))
            ([_ (in-naturals)] #:break (>= (elapsed) seconds))
    (define t (closed (generate depth)))
    (define-values (expected taken) (reduce t))
    (when (and taken (not (equal? expected (interpret t))))
      (error 'check "the two differ on ~s" t))
    (values (add1 cases) (+ steps (or taken 0)))))

(module+ main
  (random-seed 1)
  (redex-pseudo-random-generator (current-pseudo-random-generator))
  (command-line #:args (seconds) (write-json (check (string->number seconds))))
  (newline))
