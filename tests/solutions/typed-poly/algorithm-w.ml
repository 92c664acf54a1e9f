(* Model-written. Algorithm W, from the right, with substitutions as functions on types. *)

type exp =
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | ISZERO of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | PROC of var * exp
  | CALL of exp * exp
and var = string
type typ = TyInt | TyBool | TyFun of typ * typ | TyVar of tyvar
and tyvar = string

let count = ref 0
let fresh () = incr count; TyVar ("a" ^ string_of_int !count)

let rec replace a by t =
  match t with
  | TyVar b when a = b -> by
  | TyFun (t1, t2) -> TyFun (replace a by t1, replace a by t2)
  | _ -> t

let rec occurs a = function
  | TyVar b -> a = b
  | TyFun (t1, t2) -> occurs a t1 || occurs a t2
  | _ -> false

(* Extends the substitution [s] so that it makes the two types equal. *)
let rec unify s left right =
  match (s left, s right) with
  | t1, t2 when t1 = t2 -> s
  | t, TyVar a when not (occurs a t) -> fun u -> replace a t (s u)
  | TyVar a, t when not (occurs a t) -> fun u -> replace a t (s u)
  | TyFun (p1, r1), TyFun (p2, r2) -> unify (unify s r1 r2) p1 p2
  | _ -> failwith "no type"

let rec names = function
  | TyVar a -> [ a ]
  | TyFun (t1, t2) -> names t1 @ names t2
  | _ -> []

(* The environment gives a name its type, and a function that makes an instance of it. *)
let generalise s env t =
  let is_own a = List.for_all (fun (_, (u, _)) -> not (occurs a (s u))) env in
  let own = List.filter is_own (names t) in
  (t, fun () -> List.fold_left (fun u a -> replace a (fresh ()) u) t own)

let rec infer s env = function
  | CONST _ -> (s, TyInt)
  | VAR x -> (s, snd (List.assoc x env) ())
  | ADD (e1, e2) | SUB (e1, e2) -> (expect (expect s env e2 TyInt) env e1 TyInt, TyInt)
  | ISZERO e -> (expect s env e TyInt, TyBool)
  | IF (e1, e2, e3) ->
    let s, t = infer s env e3 in
    (expect (expect s env e2 t) env e1 TyBool, t)
  | LET (x, e1, e2) ->
    let s, t = infer s env e1 in
    infer s ((x, generalise s env (s t)) :: env) e2
  | PROC (x, e) ->
    let a = fresh () in
    let s, t = infer s ((x, (a, fun () -> a)) :: env) e in
    (s, TyFun (a, t))
  | CALL (e1, e2) ->
    let s, t = infer s env e2 and result = fresh () in
    (expect s env e1 (TyFun (t, result)), result)

and expect s env e wanted =
  let s, t = infer s env e in
  unify s wanted t

let typeof exp =
  let s, t = infer Fun.id [] exp in
  s t
