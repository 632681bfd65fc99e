"""The printers, the stationery and the mail server."""

from ils.core.i18n import N_
from ils.core.kinds import EmailAddress, OneOf, Password, Text, Whole
from ils.core.settings import Setting
from schema.terms.printing import MailSecurity, Paper, WindowSide

_NAME = Text(longest=200, optional=True)

PRINTER = Setting(
    "printer", _NAME, "", N_("Printer"), N_("The printer of letters and lists, as lp knows it. Empty for the default.")
)
SLIP_PRINTER = Setting(
    "slip_printer", _NAME, "", N_("Printer of slips"), N_("A receipt printer. Empty to use the usual printer.")
)
LABEL_PRINTER = Setting(
    "label_printer", _NAME, "", N_("Printer of labels"), N_("For labels and cards. Empty to use the usual printer.")
)
PAPER = Setting("paper", OneOf(Paper), Paper.A4, N_("Paper size"), N_("The paper of letters, lists and forms."))
WINDOW = Setting(
    "envelope_window",
    OneOf(WindowSide),
    WindowSide.RIGHT,
    N_("Envelope window"),
    N_("The side of a letter on which the address must stand to show through."),
)
MAIL_SERVER = Setting(
    "mail_server",
    _NAME,
    "",
    N_("Mail server"),
    N_("The name of the SMTP server. When set, letters to people with an e-mail address go by e-mail."),
)
MAIL_PORT = Setting("mail_port", Whole(1, 65535), 587, N_("Mail server's port"), N_("Usually 587, 465 or 25."))
MAIL_SECURITY = Setting(
    "mail_security",
    OneOf(MailSecurity),
    MailSecurity.STARTTLS,
    N_("Mail server's encryption"),
    N_("How the connection to the mail server is protected."),
)
MAIL_USER = Setting("mail_user", _NAME, "", N_("Mail server's user name"), N_("Empty if the server asks for none."))
MAIL_PASSWORD = Setting(
    "mail_password", Password(), "", N_("Mail server's password"), N_("It is kept in the library's database.")
)
MAIL_FROM = Setting(
    "mail_from",
    EmailAddress(optional=True),
    "",
    N_("Mail is sent from"),
    N_("The address that e-mail comes from; replies go to the library's own. Empty to send from the library's."),
)
