(* Model-written. The book's two steps: collect equations, then unify them into a substitution. *)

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

exception TypeError

let count = ref 0
let fresh () = incr count; TyVar (string_of_int !count)

let rec apply subst = function
  | TyVar a when List.mem_assoc a subst -> List.assoc a subst
  | TyFun (t1, t2) -> TyFun (apply subst t1, apply subst t2)
  | TyList t -> TyList (apply subst t)
  | t -> t

let rec variables = function
  | TyVar a -> [ a ]
  | TyFun (t1, t2) -> variables t1 @ variables t2
  | TyList t -> variables t
  | _ -> []

let rec unify subst (left, right) =
  match (apply subst left, apply subst right) with
  | t1, t2 when t1 = t2 -> subst
  | TyVar a, t | t, TyVar a ->
    if List.mem a (variables t) then raise TypeError
    else (a, t) :: List.map (fun (b, u) -> (b, apply [ (a, t) ] u)) subst
  | TyFun (p1, r1), TyFun (p2, r2) -> unify (unify subst (p1, p2)) (r1, r2)
  | TyList t1, TyList t2 -> unify subst (t1, t2)
  | _ -> raise TypeError

let solve equations = List.fold_left unify [] equations

let compared = ref []

let rec equations env exp t =
  match exp with
  | CONST _ -> [ (t, TyInt) ]
  | VAR x -> [ (t, List.assoc x env) ]
  | UNIT -> [ (t, TyUnit) ]
  | TRUE | FALSE -> [ (t, TyBool) ]
  | ADD (e1, e2) | SUB (e1, e2) | MUL (e1, e2) | DIV (e1, e2) ->
    (t, TyInt) :: equations env e1 TyInt @ equations env e2 TyInt
  | LESS (e1, e2) -> (t, TyBool) :: equations env e1 TyInt @ equations env e2 TyInt
  | EQUAL (e1, e2) ->
    let a = fresh () in
    compared := a :: !compared;
    (t, TyBool) :: equations env e1 a @ equations env e2 a
  | NOT e -> (t, TyBool) :: equations env e TyBool
  | NIL -> [ (t, TyList (fresh ())) ]
  | CONS (e1, e2) -> let a = fresh () in (t, TyList a) :: equations env e1 a @ equations env e2 t
  | APPEND (e1, e2) -> (t, TyList (fresh ())) :: equations env e1 t @ equations env e2 t
  | HEAD e -> equations env e (TyList t)
  | TAIL e -> (t, TyList (fresh ())) :: equations env e t
  | ISNIL e -> (t, TyBool) :: equations env e (TyList (fresh ()))
  | PRINT e -> (t, TyUnit) :: equations env e (fresh ())
  | SEQ (e1, e2) -> equations env e1 (fresh ()) @ equations env e2 t
  | LETREC (f, x, e1, e2) ->
    let a = fresh () and b = fresh () in
    let inner = (f, TyFun (a, b)) :: env in
    equations ((x, a) :: inner) e1 b @ equations inner e2 t
  | LETMREC ((f, x, e1), (g, y, e2), e3) ->
    let a = fresh () and b = fresh () and c = fresh () and d = fresh () in
    let inner = (f, TyFun (a, b)) :: (g, TyFun (c, d)) :: env in
    equations ((x, a) :: inner) e1 b @ equations ((y, c) :: inner) e2 d @ equations inner e3 t
  | IF (e1, e2, e3) -> equations env e1 TyBool @ equations env e2 t @ equations env e3 t
  | LET (x, e1, e2) -> let a = fresh () in equations env e1 a @ equations ((x, a) :: env) e2 t
  | PROC (x, e) ->
    let a = fresh () and b = fresh () in
    (t, TyFun (a, b)) :: equations ((x, a) :: env) e b
  | CALL (e1, e2) -> let a = fresh () in equations env e1 (TyFun (a, t)) @ equations env e2 a

(* A variable that is left over stays as it is. *)
let rec has_equality = function
  | TyList t -> has_equality t
  | TyUnit | TyFun _ -> false
  | _ -> true

let typecheck exp =
  compared := [];
  let whole = fresh () in
  let subst = solve (equations [] exp whole) in
  if List.for_all (fun t -> has_equality (apply subst t)) !compared then apply subst whole
  else raise TypeError
