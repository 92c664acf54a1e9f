(* Model-written and correct. Direct style: operands from the left, kinds checked late. *)

type program = exp
and exp =
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | ISZERO of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | LETREC of var * var * exp * exp
  | PROC of var * exp
  | CALL of exp * exp
and var = string

type value =
  | Int of int
  | Bool of bool
  | Procedure of var * exp * env
  | RecProcedure of var * var * exp * env
and env = (var * value) list

exception Undefined

let empty_env = []

let rec lookup x env =
  match env with
  | [] -> raise Undefined
  | (y, v) :: rest -> if x = y then v else lookup x rest

let rec eval exp env =
  match exp with
  | CONST n -> Int n
  | VAR x -> lookup x env
  | ADD (e1, e2) ->
    let v1 = eval e1 env in
    let v2 = eval e2 env in
    (match v1, v2 with Int n1, Int n2 -> Int (n1 + n2) | _ -> raise Undefined)
  | SUB (e1, e2) ->
    let v1 = eval e1 env in
    let v2 = eval e2 env in
    (match v1, v2 with Int n1, Int n2 -> Int (n1 - n2) | _ -> raise Undefined)
  | ISZERO e ->
    (match eval e env with Int 0 -> Bool true | Int _ -> Bool false | _ -> raise Undefined)
  | IF (e1, e2, e3) ->
    (match eval e1 env with
     | Bool true -> eval e2 env
     | Bool false -> eval e3 env
     | _ -> raise Undefined)
  | LET (x, e1, e2) ->
    let v = eval e1 env in
    eval e2 ((x, v) :: env)
  | LETREC (f, x, e1, e2) -> eval e2 ((f, RecProcedure (f, x, e1, env)) :: env)
  | PROC (x, e) -> Procedure (x, e, env)
  | CALL (e1, e2) ->
    let v1 = eval e1 env in
    let v2 = eval e2 env in
    (match v1 with
     | Procedure (x, body, saved) -> eval body ((x, v2) :: saved)
     | RecProcedure (f, x, body, saved) -> eval body ((x, v2) :: (f, v1) :: saved)
     | _ -> raise Undefined)
