local n = 700 -- size

local floor = math.floor

-- A type is {kind}, {ARROW, from, to} or {FIELD, first, rest, label}; a term is its tag and its parts.
local TOP, BOTTOM, INT, REAL, BOOL, ARROW, CLOSED, FIELD = 0, 1, 2, 3, 4, 5, 6, 7
local Top, Bottom, Int, Real, Bool, Closed = { TOP }, { BOTTOM }, { INT }, { REAL }, { BOOL }, { CLOSED }
local Empty = { "empty" }
local MISMATCH, NOT_FUNCTION, NO_FIELD, NOT_NUMBER = 1, 2, 3, 4

local function look_up(scope, name)
  while scope do
    if name == 1 then return scope[2] end
    if name % 2 == 0 then scope = scope[1] else scope = scope[3] end
    name = floor(name / 2)
  end
  return Bottom
end

local bare = { false, Bottom, false }

local function bind(scope, name, type)
  scope = scope or bare
  if name == 1 then return { scope[1], type, scope[3] } end
  if name % 2 == 0 then return { bind(scope[1], floor(name / 2), type), scope[2], scope[3] } end
  return { scope[1], scope[2], bind(scope[3], floor(name / 2), type) }
end

local function is_subtype(a, b)
  local k, wanted = a[1], b[1]
  if k == BOTTOM or wanted == TOP then return true end
  if wanted == FIELD then
    if k ~= FIELD then return false end
    if a[4] < b[4] then return is_subtype(a[3], b) end
    return a[4] == b[4] and is_subtype(a[2], b[2]) and is_subtype(a[3], b[3])
  elseif wanted == ARROW then
    return k == ARROW and is_subtype(b[2], a[2]) and is_subtype(a[3], b[3])
  end
  return k == wanted or k == INT and wanted == REAL or k == FIELD and wanted == CLOSED
end

local function bound(upward, a, b)
  if is_subtype(a, b) then return upward and b or a end
  if is_subtype(b, a) then return upward and a or b end
  if a[1] == ARROW and b[1] == ARROW then
    return { ARROW, bound(not upward, a[2], b[2]), bound(upward, a[3], b[3]) }
  elseif a[1] == FIELD and b[1] == FIELD then
    if a[4] == b[4] then return { FIELD, bound(upward, a[2], b[2]), bound(upward, a[3], b[3]), a[4] } end
    if a[4] > b[4] then return bound(upward, b, a) end
    if upward then return bound(upward, a[3], b) end
    return { FIELD, a[2], bound(upward, a[3], b), a[4] }
  end
  return upward and Top or Bottom
end

local function with_field(record, label, type)
  if record[1] ~= FIELD or label < record[4] then return { FIELD, type, record, label } end
  if label == record[4] then return { FIELD, type, record[3], label } end
  return { FIELD, record[2], with_field(record[3], label, type), record[4] }
end

-- A type, or nil and a problem.
local function infer(scope, term)
  local tag = term[1]
  if tag == "literal" then return term[2] end
  if tag == "name" then return look_up(scope, term[2]) end
  if tag == "empty" then return Closed end
  if tag == "lambda" then
    local to, problem = infer(bind(scope, term[3], term[4]), term[2])
    return to and { ARROW, term[4], to }, problem
  end
  local first, problem = infer(scope, term[2])
  if not first then return nil, problem end
  if tag == "let" then return infer(bind(scope, term[4], first), term[3]) end
  if tag == "select" then
    while first[1] == FIELD do
      if first[4] == term[3] then return first[2] end
      first = first[3]
    end
    return nil, NO_FIELD
  elseif tag == "apply" then
    if first == Bottom then return first elseif first[1] ~= ARROW then return nil, NOT_FUNCTION end
  elseif tag == "if" and not is_subtype(first, Bool) then
    return nil, MISMATCH
  end
  local second, later = infer(scope, term[3])
  if not second then return nil, later end
  if tag == "extend" then
    if second[1] < CLOSED then return nil, NO_FIELD end
    return with_field(second, term[4], first)
  elseif tag == "add" then
    local sum = bound(true, first, second)
    if is_subtype(sum, Real) then return sum end
    return nil, NOT_NUMBER
  elseif tag == "apply" then
    if is_subtype(second, first[2]) then return first[3] end
    return nil, MISMATCH
  end
  local third, last = infer(scope, term[4])
  return third and bound(true, second, third), last
end

local function split(seed, part) return (seed * 48271 + part * 7919 + floor(seed / 1000)) % 2147483647 end

local some_type

local function some_fields(depth, label, seed)
  if label > 6 then return Closed end
  return { FIELD, some_type(depth - 1, split(seed, 1)), some_fields(depth, label + 1 + seed % 4, split(seed, 2)), label }
end

function some_type(depth, seed)
  local choice = seed % (depth == 0 and 3 or 8)
  if choice == 0 then return Int elseif choice == 1 then return Real elseif choice == 2 then return Bool end
  if choice < 5 then return { ARROW, some_type(depth - 1, split(seed, 1)), some_type(depth - 1, split(seed, 2)) } end
  return some_fields(depth, 1 + floor(seed / 8) % 3, split(seed, 3))
end

local function named(scope, wanted, name, tries)
  while tries > 0 and name > 0 do
    if is_subtype(look_up(scope, name), wanted) then return { "name", name } end
    name, tries = name - 1, tries - 1
  end
end

local function some_term(scope, fresh, wanted, depth, seed)
  local function part(type, number) return some_term(scope, fresh, type, depth - 1, split(seed, number)) end
  local function under(bound_type, type)
    return some_term(bind(scope, fresh, bound_type), fresh + 1, type, depth - 1, split(seed, 4))
  end
  local choice, name = floor(seed / 16) % 10, nil
  if seed % 1999 == 0 then
    return { "literal", Top }
  elseif depth <= 0 then
    name = named(scope, wanted, fresh - 1, 4)
  elseif choice < 2 then
    return { "if", part(Bool, 1), part(wanted, 2), part(wanted, 3) }
  elseif choice < 4 then
    local other = some_type(2, split(seed, 5))
    if choice == 2 then return { "apply", part({ ARROW, other, wanted }, 1), part(other, 2) } end
    return { "let", part(other, 1), under(other, wanted), fresh }
  elseif choice == 4 then
    return { "select", part({ FIELD, wanted, Closed, 1 + seed % 6 }, 1), 1 + seed % 6 }
  elseif choice == 5 then
    name = named(scope, wanted, seed % fresh, 8)
  end
  if name then return name end
  local kind = wanted[1]
  if kind == ARROW then return { "lambda", under(wanted[2], wanted[3]), fresh, wanted[2] } end
  if kind == FIELD then return { "extend", part(wanted[2], 1), part(wanted[3], 2), wanted[4] } end
  if kind == CLOSED then return seed % 3 == 0 and { "extend", { "literal", Int }, Empty, 7 + seed % 5 } or Empty end
  if (kind == REAL or kind == INT) and depth > 0 then return { "add", part(wanted, 1), part(Int, 2) } end
  return kind == TOP and Empty or { "literal", wanted }
end

local function some_module(seed)
  local scope, definitions = false, {}
  for name = 1, n do
    local type = some_type(3, split(seed, 1))
    definitions[name] = { type, some_term(scope, name, type, 6, split(seed, 2)) }
    scope, seed = bind(scope, name, type), split(seed, 3)
  end
  return definitions
end

local function weigh(type)
  if type[1] == ARROW or type[1] == FIELD then return (type[4] or 0) + weigh(type[2]) + weigh(type[3]) end
  return type[1]
end

local hash = 0
for module = 4, 1, -1 do
  local scope = false
  for name, definition in ipairs(some_module(1000 + module)) do
    local type, verdict = infer(scope, definition[2])
    if type then verdict = is_subtype(type, definition[1]) and 10 + weigh(type) or MISMATCH end
    scope, hash = bind(scope, name, definition[1]), (hash * 1009 + verdict) % 1000000007
  end
end
print(string.format("%d: Number", hash))
