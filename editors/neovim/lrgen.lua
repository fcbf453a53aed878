-- Starts the language server of lrgen for .y files. Put this file into ~/.config/nvim/plugin/.
local client
vim.api.nvim_create_autocmd("FileType", {
  pattern = "yacc",
  callback = function(event)
    client = client or vim.lsp.start_client({ name = "lrgen", cmd = { "lrgen", "lsp" }, init_options = { checkOnSave = false } })
    vim.lsp.buf_attach_client(event.buf, client)
  end,
})
