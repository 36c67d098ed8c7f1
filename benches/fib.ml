(* The textbook closure interpreter, running fib.lam. It counts nothing and checks no overflow. *)

type op = Add | Sub | Less

type term =
  | Var of int
  | Lam of term
  | Rec of term
  | App of term * term
  | Int of int
  | Prim of op * term * term
  | If of term * term * term

type value =
  | Number of int
  | Boolean of bool
  | Closure of term * value list
  | Recursive of term * value list

let rec look_up env index =
  match env with
  | [] -> failwith "unbound variable"
  | value :: rest -> if index = 0 then value else look_up rest (index - 1)

let rec eval env = function
  | Var index -> look_up env index
  | Lam body -> Closure (body, env)
  | Rec body -> Recursive (body, env)
  | App (t, u) -> (
      let f = eval env t in
      let argument = eval env u in
      match f with
      | Closure (body, env) -> eval (argument :: env) body
      | Recursive (body, env) -> eval (argument :: f :: env) body
      | Number _ | Boolean _ -> failwith "not a function")
  | Int n -> Number n
  | Prim (op, t, u) -> (
      let left = eval env t in
      let right = eval env u in
      match (op, left, right) with
      | Add, Number m, Number n -> Number (m + n)
      | Sub, Number m, Number n -> Number (m - n)
      | Less, Number m, Number n -> Boolean (m < n)
      | _ -> failwith "not a number")
  | If (condition, yes, no) -> (
      match eval env condition with
      | Boolean b -> eval env (if b then yes else no)
      | _ -> failwith "not a boolean")

let fib =
  let n = Var 0 in
  let recur less = App (Var 1, Prim (Sub, n, Int less)) in
  Rec (If (Prim (Less, n, Int 2), n, Prim (Add, recur 1, recur 2)))

let () =
  match eval [] (App (Lam (App (Var 0, Int 32)), fib)) with
  | Number n -> Printf.printf "%d\n" n
  | _ -> failwith "not a number"
