(* Model-written: algorithm M, with the substitution as a list that is passed along. *)

open! M

type var = string

(* What a variable may stand for: anything, what [=] compares, or what [write] prints. *)
type restriction = Plain | Comparable | Writable

(* Types during inference. Unlike the result, they may have variables. *)
type ty =
  | TInt
  | TBool
  | TString
  | TPair of ty * ty
  | TLoc of ty
  | TFun of ty * ty
  | TVar of var * restriction

let fresh : restriction -> ty =
  let count = ref 0 in
  fun restriction ->
    incr count;
    TVar ("a" ^ string_of_int !count, restriction)

let fail why = raise (M.TypeError why)

let rec apply s = function
  | TVar (a, _) as t -> ( match List.assoc_opt a s with Some u -> apply s u | None -> t)
  | TPair (t, u) -> TPair (apply s t, apply s u)
  | TFun (t, u) -> TFun (apply s t, apply s u)
  | TLoc t -> TLoc (apply s t)
  | t -> t

let rec variables = function
  | TVar (a, r) -> [ (a, r) ]
  | TPair (t, u) | TFun (t, u) -> variables t @ variables u
  | TLoc t -> variables t
  | _ -> []

let meets restriction = function
  | TInt | TBool | TString -> true
  | TLoc _ -> restriction <> Writable
  | TVar (_, other) -> restriction <= other
  | _ -> restriction = Plain

let rec unify t u s =
  match (apply s t, apply s u) with
  | t, u when t = u -> s
  | TVar (a, r), t when meets r t && not (List.mem_assoc a (variables t)) -> (a, t) :: s
  | t, TVar (a, r) when meets r t && not (List.mem_assoc a (variables t)) -> (a, t) :: s
  | TPair (t1, t2), TPair (u1, u2) | TFun (t1, t2), TFun (u1, u2) -> unify t2 u2 (unify t1 u1 s)
  | TLoc t, TLoc u -> unify t u s
  | _ -> fail "types differ"

let rec expansive = function
  | APP _ | MALLOC _ -> true
  | CONST _ | VAR _ | READ | FN _ -> false
  | WRITE e | BANG e | FST e | SND e | LET (REC _, e) -> expansive e
  | LET (VAL (_, a), b) | BOP (_, a, b) | ASSIGN (a, b) | SEQ (a, b) | PAIR (a, b) ->
    expansive a || expansive b
  | IF (a, b, c) -> expansive a || expansive b || expansive c

let generalise env t s =
  let free (_, (bound, u)) =
    List.filter (fun v -> not (List.mem v bound)) (variables (apply s u))
  in
  let fixed = List.concat_map free env in
  (List.filter (fun v -> not (List.mem v fixed)) (variables (apply s t)), t)

let instance (bound, t) s = apply (List.map (fun (a, r) -> (a, fresh r)) bound) (apply s t)

let rec infer env exp t s =
  let a = fresh Plain and b = fresh Plain in
  match exp with
  | CONST (N _) | READ -> unify t TInt s
  | CONST (B _) -> unify t TBool s
  | CONST (S _) -> unify t TString s
  | VAR x -> unify t (instance (List.assoc x env) s) s
  | FN (x, e) -> s |> unify t (TFun (a, b)) |> infer ((x, ([], a)) :: env) e b
  | LET (VAL (x, e1), e2) ->
    let s = infer env e1 a s in
    infer ((x, if expansive e1 then ([], a) else generalise env a s) :: env) e2 t s
  | LET (REC (f, x, e1), e2) ->
    let s = infer ((f, ([], a)) :: env) (FN (x, e1)) a s in
    infer ((f, generalise env a s) :: env) e2 t s
  | APP (e1, e2) -> s |> infer env e1 (TFun (a, t)) |> infer env e2 a
  | IF (e1, e2, e3) -> s |> infer env e1 TBool |> infer env e2 t |> infer env e3 t
  | BOP (op, e1, e2) ->
    let operand, result =
      match op with
      | ADD | SUB -> (TInt, TInt)
      | AND | OR -> (TBool, TBool)
      | EQ -> (fresh Comparable, TBool)
    in
    s |> unify t result |> infer env e1 operand |> infer env e2 operand
  | WRITE e -> s |> unify t (fresh Writable) |> infer env e t
  | MALLOC e -> s |> unify t (TLoc a) |> infer env e a
  | ASSIGN (e1, e2) -> s |> infer env e1 (TLoc t) |> infer env e2 t
  | BANG e -> infer env e (TLoc t) s
  | SEQ (e1, e2) -> s |> infer env e1 a |> infer env e2 t
  | PAIR (e1, e2) -> s |> unify t (TPair (a, b)) |> infer env e1 a |> infer env e2 b
  | FST e -> infer env e (TPair (t, a)) s
  | SND e -> infer env e (TPair (a, t)) s

let rec export = function
  | TInt -> M.TyInt
  | TBool -> M.TyBool
  | TString -> M.TyString
  | TPair (t, u) -> M.TyPair (export t, export u)
  | TLoc t -> M.TyLoc (export t)
  | _ -> fail "the result cannot express this type"

let check program =
  let t = fresh Plain in
  export (apply (infer [] program t []) t)
