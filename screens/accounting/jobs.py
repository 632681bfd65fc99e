from ils.accounting.budgets import show_budget
from ils.accounting.charging import add_line
from ils.accounting.commitments import open_commitment
from ils.accounting.invoice_view import list_invoices
from ils.accounting.invoices import register_invoice
from ils.accounting.payments import confirm_payment, issue_payments
from ils.accounting.rates import set_rate
from ils.accounting.suppliers import edit_supplier
from ils.accounting.vouchers import print_commitments
from ils.accounting.year_end import close_year
from ils.core.i18n import N_
from screens.accounting.accounts import Commitments
from screens.accounting.budgets import Budgets
from screens.accounting.invoices import Arriving, InvoiceQueue, Processing
from screens.accounting.payments import Paying, Payments
from screens.accounting.suppliers import Rates, Suppliers
from screens.accounting.year_end import YearEndScreen
from screens.jobs import Job

JOBS = (
    Job(305, N_("Print commitments"), N_("Proposals for the financial controller"), print_commitments, Commitments),
    Job(400, N_("Register invoices"), N_("As they arrive, with a label"), register_invoice, Arriving),
    Job(405, N_("Process invoices"), N_("Book their lines, and close them"), add_line, Processing),
    Job(410, N_("Issue payment orders"), N_("For signing, and as a SEPA file"), issue_payments, Paying),
    Job(415, N_("Record payments"), N_("The day each went to the bank"), confirm_payment, Payments),
    Job(420, N_("Budgets"), N_("The funds of each section; other accounts"), show_budget, Budgets),
    Job(425, N_("Commitments"), N_("Open and supplement them"), open_commitment, Commitments),
    Job(430, N_("Exchange rates"), N_("What other currencies are worth"), set_rate, Rates),
    Job(435, N_("Suppliers"), N_("Addresses and bank accounts"), edit_supplier, Suppliers),
    Job(440, N_("Year end"), N_("Carry open commitments forward"), close_year, YearEndScreen),
    Job(445, N_("Invoices"), N_("Where each one stands"), list_invoices, InvoiceQueue),
)
