"""Loading files of records: reading ahead, deciding what each record is, and writing in short batches."""
