(* Model-written and correct. Direct style: operands from the left, kinds checked late. *)

type exp =
  | CONST of int
  | ADD of exp * exp
  | SUB of exp * exp
  | VAR of var
  | LET of var * exp * exp
  | IF of exp * exp * exp
  | ISZERO of exp
and var = string

type value = Int of int | Bool of bool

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
