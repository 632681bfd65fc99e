"""Control of changes: the journal of versions, proposals, and corrections across many records."""
