-- An editing session in Neovim. What it sees goes to seen.json.
local seen = {}

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function wait_for(what, condition)
  assert(vim.wait(60000, condition, 10), 'gave up waiting for ' .. what)
end

local function session()
  vim.cmd('edit main.cg3')
  wait_for('the server', function() return next(vim.lsp.buf_get_clients(0)) ~= nil end)

  vim.api.nvim_buf_set_lines(0, 2, 2, true, { 'REMOVE Nuon ;' })
  wait_for('an error', function() return #errors() > 0 end)
  seen.error = { errors()[1].lnum, errors()[1].col, errors()[1].message }
  vim.api.nvim_buf_set_text(0, 2, 7, 2, 11, { 'Noun' })
  wait_for('the error to go', function() return #errors() == 0 end)

  vim.api.nvim_win_set_cursor(0, { 3, 8 })
  vim.lsp.buf.definition()
  wait_for('the definition', function() return vim.fn.expand('%:t') == 'sets.cg3' end)
  seen.definition = vim.api.nvim_win_get_cursor(0)

  vim.lsp.buf.rename('Substantive')
  wait_for('the renaming', function() return vim.api.nvim_get_current_line():find('Substantive') ~= nil end)
  vim.cmd('wall')
end

local finished, failure = pcall(session)
seen.failure = not finished and failure or nil
vim.fn.writefile({ vim.fn.json_encode(seen) }, 'seen.json')
vim.cmd('qall!')
