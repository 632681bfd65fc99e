"""The pieces that shapes are built of. Each shows library data as text, never as markup."""
