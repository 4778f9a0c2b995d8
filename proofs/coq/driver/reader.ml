(* From certificate.json to the [certificate] of Checker.v.

   Reading the instance, the plan, max_span and the claim is trusted. Reading the proof is not:
   the theorem holds whichever proof is given. *)

open Proved
open Json
module Z = Native

exception Uncovered of string

let wholes = list whole
let set x = List.sort_uniq Z.compare (wholes x)
let pair x = match wholes x with [a; b] -> (a, b) | _ -> raise (Malformed "expected two numbers")
let triple x =
  match wholes x with [u; v; c] -> ((u, v), c) | _ -> raise (Malformed "expected three numbers")

let choice options x =
  match List.assoc_opt (text x) options with
  | Some found -> found
  | None -> raise (Malformed (text x))

let by_index items otherwise = Native.lookup (Array.of_list items) (fun _ -> otherwise)

(* The keys of version 2 are never taken in version 1, so they are unknown there. *)
let since_2 modern take key = if modern then take key else None

let allowed ranges =
  let add found (first, last) =
    let before = match found with a :: _ -> a | [] -> Z.minus_one in
    need (Z.lt before first && Z.leq first last) "ranges";
    let rec from a found = if Z.gt a last then found else from (Z.succ a) (a :: found) in
    from first found in
  List.rev (List.fold_left add [] (list pair ranges))

let cell modern objective bands = record (fun take ->
  let listed = default [] (fun x -> need (x <> List []) "no channel listed"; set x) in
  let priority = default Z.one whole (since_2 modern take "priority") in
  need (Z.sign priority >= 0) "priority";
  ignore (take "position");
  ( text (take % "name"),
    { demand = whole (take % "demand");
      cosite = whole (take % "cosite");
      band = Option.map (fun i ->
        Native.lookup bands (fun _ -> raise (Malformed "band")) (whole i)) (take "band");
      presets = listed (take "preset");
      old = (if objective = Changes then listed (take "old") else []);
      weight = (if objective = Dropped then priority else Z.one) } ))

let group = record (fun take ->
  let products = list (choice ["2a-b", 2; "a+b-c", 3]) (take % "products") in
  { members = set (take % "cells");
    two_tone = List.mem 2 products;
    three_tone = List.mem 3 products;
    spacing = whole (take % "spacing") })

(* The cells' names, and the instance. *)
let instance modern = record (fun take ->
  let counts =
    if modern then ["distinct", Distinct; "dropped", Dropped; "changes", Changes] else [] in
  let objective = choice (["span", Span; "highest", Highest] @ counts) (take % "objective") in
  let bands = Array.of_list (list allowed (take % "bands")) in
  let names, cells = List.split (list (cell modern objective bands) (take % "cells")) in
  need (List.compare_lengths (List.sort_uniq compare names) names = 0) "two cells have one name";
  ignore (take % "name", take "geometry", since_2 modern take "channel_names");
  (match since_2 modern take "unit", since_2 modern take "decimals" with
   | None, None -> ()
   | Some (Text ("Hz" | "kHz" | "MHz" | "GHz")), Some (Whole d)
     when Z.(leq zero d && leq d (of_int 12)) -> ()
   | _ -> raise (Malformed "unit"));
  let nothing =
    { demand = Z.zero; cosite = Z.one; band = None; presets = []; old = []; weight = Z.one } in
  ( names,
    instance_of objective (Z.of_int (List.length cells)) (by_index cells nothing)
      (list triple (take % "separations"))
      (list triple (take % "distances"))
      (default [] (list group) (since_2 modern take "intermodulation")) ))

let plan names x =
  let given = Json.members x in
  need (List.sort compare (List.map fst given) = List.sort compare names) "the plan's cells";
  let named = Hashtbl.of_seq (List.to_seq given) in
  by_index (List.map (fun name -> List.sort Z.compare (wholes (Hashtbl.find named name))) names) []

let statuses =
  ["optimal", Optimal; "feasible", Feasible; "infeasible", Infeasible; "unknown", Unknown]

let claim modern = record (fun take ->
  { outcome = choice statuses (take % "status");
    lower_bound = nullable whole (take % "lower_bound");
    plan_value = (if modern then nullable whole (take % "value") else None);
    plan_span = nullable whole (take % "span") })

let paired given proof = default proof (fun d -> Paired (whole d, proof)) given

let simple modern member take = function
  | "prices" -> ByWalks
      { walk_cap = whole (take % "cap");
        walk_cosite = wholes (take % "cosite");
        walk_scale = whole (take % "scale");
        walk_prices = wholes (take % "prices");
        potentials = wholes (take % "potentials");
        walk_search = nullable whole (take % "search") }
  | "refutation" -> paired (since_2 modern take "paired") @@ ByRefutation
      { beyond = nullable whole (take % "bound");
        twins = default None (nullable wholes) (since_2 modern take "twins");
        free = default false flag (since_2 modern take "free");
        lrat = (fun () -> Lrat_text.lines member) }
  | "band" when modern -> InBand
      { band_cap = whole (take % "cap");
        band_cosite = wholes (take % "cosite");
        band_scale = default Z.one whole (take "scale");
        band_prices = wholes (take % "prices");
        band_search = default false flag (take "search") }
  | "stable" when modern -> paired (take "paired") @@ ByStableSets
      { stable_scale = default Z.one whole (take "scale");
        stable_prices = wholes (take % "prices");
        stable_most = whole (take % "most") }
  | "band" | "stable" | "windows" | "sum" -> raise (Malformed "this kind cannot stand here")
  | kind -> raise (Uncovered kind)

let scoped body = nullable @@ record (fun take ->
  ( { chosen = wholes (take % "cells");
      raster = whole (take % "unit");
      offset = whole (take % "offset") },
    body take (text (take % "kind")) ))

let proof modern = scoped (fun take kind ->
  let pieces key read = list Fun.id (take % key) |> List.mapi (fun i -> record (fun take ->
    (read take, scoped (simple modern (Printf.sprintf "proof-%d.lrat" i)) (take % "proof")))) in
  match kind with
  | "windows" when modern ->
      ByWindows (whole (take % "bound"),
        pieces "cases" (fun take -> (whole (take % "low"), whole (take % "high"))))
  | "sum" when modern ->
      BySum (whole (take % "scale"),
        pieces "terms" (fun take -> (whole (take % "times"), list pair (take % "weights"))))
  | _ -> Simple (simple modern "proof.lrat" take kind))

let certificate = record (fun take ->
  need (take % "format" = Text "capverify-certificate") "format";
  let version = whole (take % "version") in
  need (Z.equal version Z.one || Z.equal version (Z.of_int 2)) "version";
  let modern = Z.gt version Z.one in
  let names, network = instance modern (take % "instance") in
  ignore (take % "producer");
  { version;
    network;
    max_span = nullable whole (take % "max_span");
    channels_given = nullable (plan names) (take % "plan");
    proof_given = proof modern (take % "proof");
    claim = claim modern (take % "claim") })
