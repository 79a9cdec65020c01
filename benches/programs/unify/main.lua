local n = 20000 -- size

local error, pcall = error, pcall

-- A term is {"var", number} or {"apply", symbol, terms}, and a list is {head, tail} or nil.
-- Errors are raised at level 0, which adds no position to the message.
local function find(wanted, entries)
  while entries do
    local entry = entries[1]
    if entry[1] == wanted then return entry[2] end
    entries = entries[2]
  end
  return nil
end

local function resolve(bindings, term)
  while term[1] == "var" do
    local bound = find(term[2], bindings)
    if not bound then break end
    term = bound
  end
  return term
end

local function occurs(bindings, v, term)
  term = resolve(bindings, term)
  if term[1] == "var" then return v == term[2] end
  local terms = term[3]
  while terms do
    if occurs(bindings, v, terms[1]) then return true end
    terms = terms[2]
  end
  return false
end

local function extend(bindings, v, term)
  if occurs(bindings, v, term) then error("circular", 0) end
  return { { v, term }, bindings }
end

local function unify(bindings, s, t)
  local left, right = resolve(bindings, s), resolve(bindings, t)
  if left[1] == "var" then
    if right[1] ~= "var" then return extend(bindings, left[2], right) end
    if left[2] == right[2] then return bindings end
    return { { left[2], right }, bindings }
  end
  if right[1] == "var" then return extend(bindings, right[2], left) end
  if left[2] ~= right[2] then error("clash", 0) end
  local xs, ys = left[3], right[3]
  while xs and ys do
    bindings = unify(bindings, xs[1], ys[1])
    xs, ys = xs[2], ys[2]
  end
  return bindings
end

local function nodes(bindings, term)
  term = resolve(bindings, term)
  if term[1] == "var" then return 1 end
  local count, terms = 1, term[3]
  while terms do
    count = count + nodes(bindings, terms[1])
    terms = terms[2]
  end
  return count
end

local function next(seed) return seed * 48271 % 2147483647 end
local function other(seed) return seed * 16807 % 2147483647 end

local arguments

-- Parentheses keep a final call to one value, so tables are sized once.
local function generate(depth, shape, holes)
  if holes % 5 == 0 then return { "var", holes % 47 } end
  local symbol = depth == 0 and 0 or 1 + shape % 3
  return { "apply", symbol, (arguments(symbol, depth - 1, next(shape), next(holes))) }
end

function arguments(count, depth, shape, holes)
  if count == 0 then return nil end
  return { generate(depth, shape, holes), (arguments(count - 1, depth, other(shape) + 1, other(holes) + 1)) }
end

local function round(i)
  local s = generate(5, next(i), 5 * i + 1)
  local t = generate(5, next(i), 5 * i + 2)
  local ok, result = pcall(unify, nil, s, t)
  if ok then return nodes(result, s) end
  return #result
end

local sum = 0
for i = 1, n do
  sum = (sum * 31 + round(i)) % 1000000007
end
print(string.format("%d: Integer", sum))
