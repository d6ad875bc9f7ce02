from datetime import date, timedelta

from django.contrib.auth.models import Permission, User
from django.core.management.base import BaseCommand

from billing.models import Customer, Invoice, Tag

CUSTOMERS = ["Harbour office", "Ferry company", "Sailing school", "Fish market"]
TITLES = ["Mooring", "Hull cleaning", "Engine service", "Winter storage", "New rigging"]
STATUSES = ["paid", "sent", "draft"]


class Command(BaseCommand):
    help = "Adds three users and some invoices."

    def handle(self, *args, **options):
        may_edit = Permission.objects.filter(content_type__app_label="billing")
        for name in ["clerk", "accountant"]:
            User.objects.create_user(name, password="demo").user_permissions.set(may_edit)
        User.objects.create_user("auditor", password="demo")

        for name in ["Urgent", "Repeat", "Disputed"]:
            Tag.objects.create(name=name)
        customers = [Customer.objects.create(name=name) for name in CUSTOMERS]
        for index in range(24):
            invoice = Invoice.objects.create(
                customer=customers[index % len(customers)],
                title=f"{TITLES[index % len(TITLES)]} {index + 1}",
                status=STATUSES[index % len(STATUSES)],
                due_date=date.today() + timedelta(days=index * 11 % 24),
            )
            invoice.lines.create(position=1, description="Labour", quantity=index % 4 + 1, unit_price="45.00")
            invoice.lines.create(position=2, description="Materials", unit_price="12.50")
