"""Whatever L and R may run, on the demo's data, tells nothing of another reader or of a supplier."""

from ils.core.errors import IlsError
from ils.core.kinds import Picked
from ils.core.library import open_library
from ils.core.transactions import TRANSACTIONS, Access
from sample_data.accounts import ACCOUNTS, PASSWORD

NAMED_BY = ("record", "reader", "request", "hold")


def answers(session, transaction, numbers):
    for parameter in transaction.parameters.values():
        if isinstance(getattr(parameter.kind, "each", parameter.kind), Picked):
            yield from (session.suggest(transaction.name, parameter.name, typed) for typed in ("", "m", "1"))
    named = [{name: number} for name in NAMED_BY if name in transaction.parameters for number in numbers[name]]
    for arguments in [{}, *named] if transaction.access is Access.READ else []:
        try:
            yield session.run(transaction.name, **arguments)
        except IlsError as refusal:
            yield refusal.message


def test_no_answer_names_another_reader_or_a_supplier(demo):
    with open_library(demo) as library:
        operator = library.as_operator()
        readers = operator.run("reader.list").rows
        secrets = [reader.name for reader in readers if reader.number != ACCOUNTS["R"]]
        secrets += [supplier.name for supplier in operator.run("supplier.list").rows if supplier.type != "library"]
        numbers = dict.fromkeys(NAMED_BY, range(1, 30)) | {
            "reader": [reader.number for reader in readers],
            "record": range(1, 241, 4),
        }
        for role in ("L", "R"):
            session = library.sign_in(role, ACCOUNTS.get(role, ""), PASSWORD)
            granted = [each for each in TRANSACTIONS.all().values() if session.may_run(each.name)]
            told = {each.name: repr(list(answers(session, each, numbers))) for each in granted}
            assert "on_loan" in told["record.show"]
            assert [(name, secret) for name, said in told.items() for secret in secrets if secret in said] == []
