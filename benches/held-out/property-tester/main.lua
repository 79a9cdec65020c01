local n = 8 -- size
local batch_size = 5000

local floor = math.floor

-- A list is {head, tail} or false. An expression is {LITERAL, k}, {VARIABLE, v} or {operator, left, right}.
-- A tuple is several results, and nil stands for no value.
local LITERAL, VARIABLE = -1, -2

local function below(bound)
  return function(_, seed)
    seed = seed * 48271 % 2147483647
    return seed % bound, seed
  end
end

local function map(f, g)
  return function(depth, seed)
    local x, after = g(depth, seed)
    return f(x), after
  end
end

local function apply(functions, g)
  return function(depth, seed)
    local f, between = functions(depth, seed)
    local x, after = g(depth, between)
    return f(x), after
  end
end

local percentage = below(100)

local function either(percent, g, h)
  return function(depth, seed)
    local roll, after = percentage(depth, seed)
    if roll < percent then return g(depth, after) end
    return h(depth, after)
  end
end

local function deeper(leaf, branch)
  return function(depth, seed)
    if depth == 0 then return leaf(depth, seed) end
    return branch(depth - 1, seed)
  end
end

local function many(count, g, depth, seed)
  local sofar, x = false, nil
  for _ = 1, count do
    x, seed = g(depth, seed)
    sofar = { x, sofar }
  end
  return sofar, seed
end

local function binary(op) return function(left) return function(right) return { op, left, right } end end end

local leaf = either(45, map(function(k) return { LITERAL, k } end, below(6)), map(function(v) return { VARIABLE, v } end, below(3)))
local operator = map(binary, below(4))

local expression
local function operand(depth, seed) return expression(depth, seed) end
expression = deeper(leaf, either(25, leaf, apply(apply(operator, operand), operand)))

local function hash(e)
  local op = e[1]
  if op == LITERAL then return e[2] + 1 elseif op == VARIABLE then return e[2] + 11 end
  return (hash(e[2]) * 92821 + hash(e[3]) * 68917 + op * 7 + 17) % 1000000007
end

local function weight(e) return e[1] < 0 and 1 or weight(e[2]) + 1 + weight(e[3]) end

-- A corpus is {even, key, expression, odd} or false.
local function add(corpus, bits, key, e)
  if not corpus then return { false, key, e, false } end
  if corpus[2] == key then return nil end
  if bits % 2 == 0 then
    local t = add(corpus[1], bits / 2, key, e)
    return t and { t, corpus[2], corpus[3], corpus[4] }
  end
  local t = add(corpus[4], (bits - 1) / 2, key, e)
  return t and { corpus[1], corpus[2], corpus[3], t }
end

local function corpus_weight(corpus)
  return corpus and corpus_weight(corpus[1]) + weight(corpus[3]) + corpus_weight(corpus[4]) or 0
end

local function compute(op, a, b)
  if op == 0 then return (a + b) % 256 end
  if op == 1 then return a < b and 0 or a - b end
  if op == 2 then return a * b % 256 end
  if b == 0 then return nil end
  return floor(a / b)
end

local function evaluate(e)
  local op = e[1]
  if op == LITERAL then return e[2] elseif op == VARIABLE then return 7 + 30 * e[2] end
  local a = evaluate(e[2])
  local b = a and evaluate(e[3])
  return b and compute(op, a, b)
end

local function constants(op, l, r)
  if l[1] ~= LITERAL or r[1] ~= LITERAL then return nil end
  local k = compute(op, l[2], r[2])
  return k and { LITERAL, k }
end

local function neutral(which, unit)
  return function(op, l, r) return r[1] == LITERAL and op == which and r[2] == unit and l or nil end
end

local function flipped(rule) return function(op, l, r) return rule(op, r, l) end end

local function regroup(which)
  return function(op, l, r) return op == which and l[1] == which and { op, l[2], { op, l[3], r } } or nil end
end

local function or_else(first, second) return function(op, l, r) return first(op, l, r) or second(op, l, r) end end

local rule_sets = {
  or_else(constants, or_else(neutral(0, 0), neutral(2, 1))),
  or_else(regroup(2), flipped(neutral(1, 0))),
  or_else(neutral(3, 1), regroup(1)),
}

local function rewrite(rule, e)
  local op = e[1]
  if op < 0 then return e end
  local left, right = rewrite(rule, e[2]), rewrite(rule, e[3])
  return rule(op, left, right) or { op, left, right }
end

local function breaks(rule)
  return function(e)
    local before = evaluate(e)
    return before and before ~= evaluate(rewrite(rule, e))
  end
end

local function smaller(fails, whole, e)
  local op, l, r = e[1], e[2], e[3]
  if op < 0 then return nil end
  if fails(whole(l)) then return whole(l) end
  if fails(whole(r)) then return whole(r) end
  return smaller(fails, function(x) return whole({ op, x, r }) end, l)
    or smaller(fails, function(x) return whole({ op, l, x }) end, r)
end

local function itself(e) return e end

local function shrink(fails, e)
  local simpler = smaller(fails, itself, e)
  if simpler then return shrink(fails, simpler) end
  return e
end

local function admit(corpus, batch)
  local fresh = false
  while batch do
    local e = batch[1]
    local key = hash(e)
    local larger = add(corpus, key, key, e)
    if larger then corpus, fresh = larger, { e, fresh } end
    batch = batch[2]
  end
  return corpus, fresh
end

local function check_all(batch, fails, count, digest)
  while batch do
    if fails(batch[1]) then count, digest = count + 1, (digest * 31 + hash(shrink(fails, batch[1]))) % 1000000007 end
    batch = batch[2]
  end
  return count, digest
end

local corpus, count, digest, seed = false, 0, 0, 2000
for _ = 1, n do
  local batch, fresh
  batch, seed = many(batch_size, expression, 4, seed)
  corpus, fresh = admit(corpus, batch)
  for _, rule in ipairs(rule_sets) do count, digest = check_all(fresh, breaks(rule), count, digest) end
end
print(string.format("(%d, %d, %d): Integer * Integer * Integer", corpus_weight(corpus), count, digest))
