local n = 24 -- size

-- A term is {tag, fields...}. Parentheses keep a final call to one value, so tables are sized once.
local function shift(term, by, cutoff)
  local tag = term[1]
  if tag == "var" then
    if term[2] < cutoff then return term end
    return { "var", term[2] + by }
  elseif tag == "lam" then
    return { "lam", (shift(term[2], by, cutoff + 1)) }
  end
  return { "app", shift(term[2], by, cutoff), (shift(term[3], by, cutoff)) }
end

local function substitute(term, depth, value)
  local tag = term[1]
  if tag == "var" then
    local k = term[2]
    if k < depth then return term end
    if k == depth then return shift(value, depth, 0) end
    return { "var", k - 1 }
  elseif tag == "lam" then
    return { "lam", (substitute(term[2], depth + 1, value)) }
  end
  return { "app", substitute(term[2], depth, value), (substitute(term[3], depth, value)) }
end

local function weak_head(term)
  while term[1] == "app" do
    local callee = weak_head(term[2])
    if callee[1] ~= "lam" then return { "app", callee, term[3] } end
    term = substitute(callee[2], 0, term[3])
  end
  return term
end

local function normalise(term)
  term = weak_head(term)
  local tag = term[1]
  if tag == "var" then return term end
  if tag == "lam" then return { "lam", (normalise(term[2])) } end
  return { "app", normalise(term[2]), (normalise(term[3])) }
end

local function nodes(term)
  local tag = term[1]
  if tag == "var" then return 1 end
  if tag == "lam" then return 1 + nodes(term[2]) end
  return 1 + nodes(term[2]) + nodes(term[3])
end

local function Var(k) return { "var", k } end
local function Lam(body) return { "lam", body } end
local function App(f, x) return { "app", f, x } end
local function app2(f, x, y) return App(App(f, x), y) end

local function numeral(k)
  local calls = Var(0)
  for _ = 1, k do
    calls = App(Var(1), calls)
  end
  return Lam(Lam(calls))
end

local yes = Lam(Lam(Var(1)))
local no = Lam(Lam(Var(0)))
local is_zero = Lam(app2(Var(0), Lam(no), yes))
local plus = Lam(Lam(Lam(Lam(app2(Var(3), Var(1), app2(Var(2), Var(1), Var(0)))))))
local times = Lam(Lam(Lam(App(Var(2), App(Var(1), Var(0))))))
local pred = Lam(Lam(Lam(
  App(app2(Var(2), Lam(Lam(App(Var(0), App(Var(1), Var(3))))), Lam(Var(1))), Lam(Var(0))))))
local half = Lam(App(Var(1), App(Var(0), Var(0))))
local fix = Lam(App(half, half))
local factorial = App(fix, Lam(Lam(
  app2(App(is_zero, Var(0)), numeral(1), app2(times, Var(0), App(Var(1), App(pred, Var(0))))))))

local sum = 0
for i = 1, n do
  local term = app2(plus, App(factorial, numeral(i % 3 + 2)), numeral(i % 10))
  sum = (sum * 31 + nodes(normalise(term))) % 1000000007
end
print(string.format("%d: Number", sum))
