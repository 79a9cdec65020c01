local problems = 40 -- size

local ROWS, COLUMNS = 70, 48
local abs, sqrt, max, floor = math.abs, math.sqrt, math.max, math.floor

local seed = 1809
local function uniform()
  seed = seed * 48271 % 2147483647
  return 2 * seed / 2147483647 - 1
end

local function random_vector(n)
  local v = {}
  for i = 1, n do v[i] = uniform() end
  return v
end

local function zeros(n)
  local v = {}
  for i = 1, n do v[i] = 0 end
  return v
end

local function dot(u, v)
  local sum = 0
  for i = 1, #u do sum = sum + u[i] * v[i] end
  return sum
end

local function apply(A, v)
  local result = {}
  for i = 1, #A do result[i] = dot(A[i], v) end
  return result
end

local function transpose(A)
  local T = {}
  for j = 1, #A[1] do
    T[j] = {}
    for i = 1, #A do T[j][i] = A[i][j] end
  end
  return T
end

local function multiply(A, B)
  local rows, inner, columns, C = #A, #B, #B[1], {}
  for i = 1, rows do
    C[i] = {}
    for j = 1, columns do
      local sum = 0
      for k = 1, inner do sum = sum + A[i][k] * B[k][j] end
      C[i][j] = sum
    end
  end
  return C
end

local function trace(A)
  local sum = 0
  for i = 1, #A do sum = sum + A[i][i] end
  return sum
end

local function decompose(A)
  local n, order = #A, {}
  for i = 1, n do order[i] = i end
  for k = 1, n do
    local pivot = k
    for i = k + 1, n do
      if abs(A[i][k]) > abs(A[pivot][k]) then pivot = i end
    end
    A[k], A[pivot] = A[pivot], A[k]
    order[k], order[pivot] = order[pivot], order[k]
    local row = A[k]
    for i = k + 1, n do
      local factor = A[i][k] / row[k]
      A[i][k] = factor
      for j = k + 1, n do A[i][j] = A[i][j] - factor * row[j] end
    end
  end
  return order
end

local function back_substitute(U, x)
  local n = #U
  for i = n, 1, -1 do
    for j = i + 1, n do x[i] = x[i] - U[i][j] * x[j] end
    x[i] = x[i] / U[i][i]
  end
  return x
end

local function inverse(A)
  local n, LU, result = #A, transpose(A), {}
  local order = decompose(LU)
  for c = 1, n do
    local x = {}
    for i = 1, n do
      x[i] = order[i] == c and 1 or 0
      for j = 1, i - 1 do x[i] = x[i] - LU[i][j] * x[j] end
    end
    result[c] = back_substitute(LU, x)
  end
  return result
end

local function cholesky_solve(A, b)
  local n, L, y = #A, {}, {}
  for i = 1, n do
    L[i] = zeros(n)
    for j = 1, i do
      local sum = A[i][j]
      for k = 1, j - 1 do sum = sum - L[i][k] * L[j][k] end
      L[i][j] = i == j and sqrt(sum) or sum / L[j][j]
    end
    local rest = b[i]
    for j = 1, i - 1 do rest = rest - L[i][j] * y[j] end
    y[i] = rest / L[i][i]
  end
  return back_substitute(transpose(L), y)
end

local function gauss_seidel(A, b, solution)
  local n = #A
  local x, sweeps, worst = zeros(n), 0, 1
  while worst > 1e-4 do
    worst = 0
    for i = 1, n do
      x[i] = x[i] + (b[i] - dot(A[i], x)) / A[i][i]
      worst = max(worst, abs(x[i] - solution[i]))
    end
    sweeps = sweeps + 1
  end
  return sweeps
end

local function greatest_eigenvalue(A)
  local v, norm = random_vector(#A), 0
  for _ = 1, 30 do
    v = apply(A, v)
    norm = sqrt(dot(v, v))
    for i = 1, #v do v[i] = v[i] / norm end
  end
  return norm
end

local function round(x) return floor(x + 0.5) end

local identity, lengths, eigenvalues, sweeps = 0, 0, 0, 0
for _ = 1, problems do
  local A = {}
  for i = 1, ROWS do A[i] = random_vector(COLUMNS) end
  local T = transpose(A)
  local normal, b = multiply(T, A), apply(T, random_vector(ROWS))
  local x = cholesky_solve(normal, b)
  identity = identity + trace(multiply(normal, inverse(normal)))
  lengths = lengths + sqrt(dot(x, x))
  sweeps = sweeps + gauss_seidel(normal, b, x)
  eigenvalues = eigenvalues + greatest_eigenvalue(normal)
end
print(string.format("traces: %d\nlengths: %d\neigenvalues: %d\n%d",
  round(identity), round(1000 * lengths), round(1000 * eigenvalues), sweeps))
