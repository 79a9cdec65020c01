local genes = 40 -- size

local GENE_LENGTH, FOLD_LENGTH, GAP, GAP_OPEN, GAP_EXTEND = 220, 80, 4, 6, 1
local max = math.max

-- The bases are numbered from 1.
local SCORE = { { 5, -4, -1, -4 }, { -4, 5, -4, -1 }, { -1, -4, 5, -4 }, { -4, -1, -4, 5 } }

local seed = 1865
local function random(bound)
  seed = seed * 48271 % 2147483647
  return seed % bound
end

local function random_gene(n)
  local gene = {}
  for i = 1, n do gene[i] = 1 + random(4) end
  return gene
end

local function mutate(gene)
  local child = {}
  for i = 1, #gene do
    local chance = random(100)
    if chance < 10 then
      child[#child + 1] = 1 + random(4)
    elseif chance < 15 then
      child[#child + 1] = gene[i]
      child[#child + 1] = 1 + random(4)
    elseif chance >= 20 then
      child[#child + 1] = gene[i]
    end
  end
  return child
end

-- Rows 0 to n and columns 0 to m.
local function make_table(n, m, value)
  local t = {}
  for i = 0, n do
    local row = {}
    for j = 0, m do row[j] = value end
    t[i] = row
  end
  return t
end

local function global_table(a, b)
  local n, m = #a, #b
  local best = make_table(n, m, 0)
  for i = 1, n do best[i][0] = -GAP * i end
  for j = 1, m do best[0][j] = -GAP * j end
  for i = 1, n do
    for j = 1, m do
      best[i][j] = max(best[i - 1][j - 1] + SCORE[a[i]][b[j]], best[i - 1][j] - GAP, best[i][j - 1] - GAP)
    end
  end
  return best
end

local function count_matches(best, a, b)
  local i, j, matches = #a, #b, 0
  while i > 0 and j > 0 do
    if best[i][j] == best[i - 1][j - 1] + SCORE[a[i]][b[j]] then
      if a[i] == b[j] then matches = matches + 1 end
      i, j = i - 1, j - 1
    elseif best[i][j] == best[i - 1][j] - GAP then
      i = i - 1
    else
      j = j - 1
    end
  end
  return matches
end

local function local_score(a, b)
  local n, m = #a, #b
  local best, gap_in_a, gap_in_b = make_table(n, m, 0), make_table(n, m, -1000), make_table(n, m, -1000)
  local record = 0
  for i = 1, n do
    local scores = SCORE[a[i]]
    for j = 1, m do
      local across = max(gap_in_a[i][j - 1] - GAP_EXTEND, best[i][j - 1] - GAP_OPEN)
      local down = max(gap_in_b[i - 1][j] - GAP_EXTEND, best[i - 1][j] - GAP_OPEN)
      local here = max(0, best[i - 1][j - 1] + scores[b[j]], across, down)
      gap_in_a[i][j] = across
      gap_in_b[i][j] = down
      best[i][j] = here
      if here > record then record = here end
    end
  end
  return record
end

local function common_length(a, b)
  local m, previous = #b, {}
  for j = 0, m do previous[j] = 0 end
  for i = 1, #a do
    local current = { [0] = 0 }
    for j = 1, m do
      if a[i] == b[j] then
        current[j] = previous[j - 1] + 1
      else
        current[j] = previous[j] > current[j - 1] and previous[j] or current[j - 1]
      end
    end
    previous = current
  end
  return previous[m]
end

local function can_pair(x, y) return x + y == 5 end

local function fold_pairs(gene, n)
  local paired = make_table(n, n, 0)
  for span = 4, n - 1 do
    for i = 1, n - span do
      local j = i + span
      local most = paired[i + 1][j - 1] + (can_pair(gene[i], gene[j]) and 1 or 0)
      for k = i, j - 1 do
        local split = paired[i][k] + paired[k + 1][j]
        if split > most then most = split end
      end
      paired[i][j] = most
    end
  end
  return paired[1][n]
end

local global_total, match_total, local_total, common_total, pair_total = 0, 0, 0, 0, 0
for _ = 1, genes do
  local ancestor = random_gene(GENE_LENGTH)
  local descendant = mutate(mutate(ancestor))
  local t = global_table(ancestor, descendant)
  global_total = global_total + t[GENE_LENGTH][#descendant]
  match_total = match_total + count_matches(t, ancestor, descendant)
  local_total = local_total + local_score(ancestor, descendant)
  common_total = common_total + common_length(ancestor, descendant)
  pair_total = pair_total + fold_pairs(descendant, FOLD_LENGTH)
end
print(string.format("global: %d\nmatches: %d\nlocal: %d\ncommon: %d\n%d",
  global_total, match_total, local_total, common_total, pair_total))
