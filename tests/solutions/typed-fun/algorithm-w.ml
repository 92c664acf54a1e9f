(* Model-written. Algorithm W, from the right, with substitutions as functions on types. *)

type exp =
  | UNIT
  | TRUE
  | FALSE
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | MUL of exp * exp
  | DIV of exp * exp
  | EQUAL of exp * exp
  | LESS of exp * exp
  | NOT of exp
  | NIL
  | CONS of exp * exp
  | APPEND of exp * exp
  | HEAD of exp
  | TAIL of exp
  | ISNIL of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | LETREC of var * var * exp * exp
  | LETMREC of (var * var * exp) * (var * var * exp) * exp
  | PROC of var * exp
  | CALL of exp * exp
  | PRINT of exp
  | SEQ of exp * exp
and var = string
type typ = TyUnit | TyInt | TyBool | TyFun of typ * typ | TyList of typ | TyVar of tyvar
and tyvar = string

let count = ref 0
let fresh () = incr count; TyVar ("a" ^ string_of_int !count)

let rec replace a by t =
  match t with
  | TyVar b when a = b -> by
  | TyFun (t1, t2) -> TyFun (replace a by t1, replace a by t2)
  | TyList element -> TyList (replace a by element)
  | _ -> t

let rec occurs a = function
  | TyVar b -> a = b
  | TyFun (t1, t2) -> occurs a t1 || occurs a t2
  | TyList element -> occurs a element
  | _ -> false

(* Extends the substitution [s] so that it makes the two types equal. *)
let rec unify s left right =
  match (s left, s right) with
  | t1, t2 when t1 = t2 -> s
  | t, TyVar a when not (occurs a t) -> fun u -> replace a t (s u)
  | TyVar a, t when not (occurs a t) -> fun u -> replace a t (s u)
  | TyFun (p1, r1), TyFun (p2, r2) -> unify (unify s r1 r2) p1 p2
  | TyList t1, TyList t2 -> unify s t1 t2
  | _ -> failwith "no type"

let compared = ref []

let rec infer s env = function
  | CONST _ -> (s, TyInt)
  | VAR x -> (s, List.assoc x env)
  | UNIT -> (s, TyUnit)
  | TRUE | FALSE -> (s, TyBool)
  | ADD (e1, e2) | SUB (e1, e2) | MUL (e1, e2) | DIV (e1, e2) ->
    (expect (expect s env e2 TyInt) env e1 TyInt, TyInt)
  | LESS (e1, e2) -> (expect (expect s env e2 TyInt) env e1 TyInt, TyBool)
  | EQUAL (e1, e2) ->
    let s, t = infer s env e2 in
    compared := t :: !compared;
    (expect s env e1 t, TyBool)
  | NOT e -> (expect s env e TyBool, TyBool)
  | NIL -> (s, TyList (fresh ()))
  | CONS (e1, e2) -> let s, t = elements s env e2 in (expect s env e1 t, TyList t)
  | APPEND (e1, e2) -> let s, t = elements s env e2 in (expect s env e1 (TyList t), TyList t)
  | HEAD e -> elements s env e
  | TAIL e -> let s, t = elements s env e in (s, TyList t)
  | ISNIL e -> (fst (elements s env e), TyBool)
  | PRINT e -> (fst (infer s env e), TyUnit)
  | SEQ (e1, e2) -> infer (fst (infer s env e1)) env e2
  | LETREC (f, x, e1, e2) -> recursive s env [ (f, x, e1) ] e2
  | LETMREC (first, second, e) -> recursive s env [ first; second ] e
  | IF (e1, e2, e3) ->
    let s, t = infer s env e3 in
    (expect (expect s env e2 t) env e1 TyBool, t)
  | LET (x, e1, e2) ->
    let s, t = infer s env e1 in
    infer s ((x, t) :: env) e2
  | PROC (x, e) ->
    let a = fresh () in
    let s, t = infer s ((x, a) :: env) e in
    (s, TyFun (a, t))
  | CALL (e1, e2) ->
    let s, t = infer s env e2 and result = fresh () in
    (expect s env e1 (TyFun (t, result)), result)

and expect s env e wanted =
  let s, t = infer s env e in
  unify s wanted t

and elements s env e =
  let a = fresh () in
  (expect s env e (TyList a), a)

and recursive s env group body =
  let inner = List.map (fun (f, _, _) -> (f, fresh ())) group @ env in
  let define s (f, x, e) = expect s inner (PROC (x, e)) (List.assoc f inner) in
  infer (List.fold_left define s group) inner body

(* A variable that is left over becomes [int], and lists of lists are refused. *)
let settle s t =
  match s t with
  | TyList TyBool | TyBool -> s
  | TyList element -> unify s element TyInt
  | _ -> unify s t TyInt

let typeof exp =
  compared := [];
  let s, t = infer Fun.id [] exp in
  List.fold_left settle s !compared t
