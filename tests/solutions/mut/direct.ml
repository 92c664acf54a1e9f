(* Model-written and correct. Direct style: the memory is threaded by hand, and kinds are checked late. *)

type program = exp
and exp =
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | MUL of exp * exp
  | DIV of exp * exp
  | ISZERO of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | LETREC of var * var * exp * exp
  | PROC of var * exp
  | CALL of exp * exp
  | CALLREF of exp * var
  | SET of var * exp
  | SEQ of exp * exp
and var = string

type value =
  | Int of int
  | Bool of bool
  | Closure of var * exp * env
  | RecClosure of var * var * exp * env
and loc = int
and env = var -> loc
and mem = loc -> value

let empty_env _ = raise Not_found
let extend_env (x, v) env y = if x = y then v else env y
let apply_env env x = env x
let empty_mem _ = raise Not_found
let extend_mem (l, v) mem k = if l = k then v else mem k
let apply_mem mem l = mem l

let new_location : unit -> loc =
  let last = ref 0 in
  fun () -> incr last; !last

exception Undefined

let rec eval exp env mem =
  match exp with
  | CONST n -> (Int n, mem)
  | ADD (e1, e2) ->
    let (v1, mem1) = eval e1 env mem in
    let (v2, mem2) = eval e2 env mem1 in
    (match v1, v2 with Int n1, Int n2 -> (Int (n1 + n2), mem2) | _ -> raise Undefined)
  | SUB (e1, e2) ->
    let (v1, mem1) = eval e1 env mem in
    let (v2, mem2) = eval e2 env mem1 in
    (match v1, v2 with Int n1, Int n2 -> (Int (n1 - n2), mem2) | _ -> raise Undefined)
  | MUL (e1, e2) ->
    let (v1, mem1) = eval e1 env mem in
    let (v2, mem2) = eval e2 env mem1 in
    (match v1, v2 with Int n1, Int n2 -> (Int (n1 * n2), mem2) | _ -> raise Undefined)
  | DIV (e1, e2) ->
    let (v1, mem1) = eval e1 env mem in
    let (v2, mem2) = eval e2 env mem1 in
    (match v1, v2 with Int n1, Int n2 when n2 <> 0 -> (Int (n1 / n2), mem2) | _ -> raise Undefined)
  | ISZERO e ->
    (match eval e env mem with Int n, mem1 -> (Bool (n = 0), mem1) | _ -> raise Undefined)
  | IF (e1, e2, e3) ->
    (match eval e1 env mem with
     | Bool true, mem1 -> eval e2 env mem1
     | Bool false, mem1 -> eval e3 env mem1
     | _ -> raise Undefined)
  | PROC (x, e) -> (Closure (x, e, env), mem)
  | SEQ (e1, e2) ->
    let (_, mem1) = eval e1 env mem in
    eval e2 env mem1
  | VAR x -> (apply_mem mem (apply_env env x), mem)
  | SET (x, e) ->
    let (v, mem1) = eval e env mem in
    (v, extend_mem (apply_env env x, v) mem1)
  | LET (x, e1, e2) ->
    let (v1, mem1) = eval e1 env mem in
    let l = new_location () in
    eval e2 (extend_env (x, l) env) (extend_mem (l, v1) mem1)
  | LETREC (f, x, e1, e2) ->
    let l = new_location () in
    eval e2 (extend_env (f, l) env) (extend_mem (l, RecClosure (f, x, e1, env)) mem)
  | CALL (e1, e2) ->
    let (v1, mem1) = eval e1 env mem in
    let (v2, mem2) = eval e2 env mem1 in
    let l = new_location () in
    (match v1 with
     | Closure (x, body, saved) -> eval body (extend_env (x, l) saved) (extend_mem (l, v2) mem2)
     | RecClosure (f, x, body, saved) ->
       let own = new_location () in
       eval body (extend_env (x, l) (extend_env (f, own) saved))
         (extend_mem (l, v2) (extend_mem (own, v1) mem2))
     | _ -> raise Undefined)
  | CALLREF (e, y) ->
    let (v, mem1) = eval e env mem in
    (match v with
     | Closure (x, body, saved) -> eval body (extend_env (x, apply_env env y) saved) mem1
     | RecClosure (f, x, body, saved) ->
       let own = new_location () in
       eval body (extend_env (x, apply_env env y) (extend_env (f, own) saved))
         (extend_mem (own, v) mem1)
     | _ -> raise Undefined)
