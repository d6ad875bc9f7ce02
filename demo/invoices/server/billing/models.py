from decimal import Decimal

from django.core.validators import FileExtensionValidator, MinValueValidator
from django.db import models


class Customer(models.Model):
    name = models.CharField(max_length=80, unique=True)
    email = models.EmailField(blank=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["id"]


class Tag(models.Model):
    name = models.CharField(max_length=30, unique=True)

    class Meta:
        ordering = ["id"]


class Invoice(models.Model):
    STATUSES = [("draft", "Draft"), ("sent", "Sent"), ("paid", "Paid")]

    customer = models.ForeignKey(Customer, on_delete=models.CASCADE)
    title = models.CharField(max_length=60)
    status = models.CharField(max_length=5, choices=STATUSES, default="draft")
    notes = models.TextField(blank=True)
    due_date = models.DateField(null=True, blank=True)
    tags = models.ManyToManyField(Tag, blank=True)
    attachment = models.FileField(null=True, blank=True, validators=[FileExtensionValidator(["pdf"])])
    times_sent = models.PositiveIntegerField(default=0, editable=False)
    sent_at = models.DateTimeField(null=True, editable=False)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["id"]

    @property
    def total(self):
        return sum((line.amount for line in self.lines.all()), Decimal(0))


class Line(models.Model):
    invoice = models.ForeignKey(Invoice, related_name="lines", on_delete=models.CASCADE)
    position = models.IntegerField()
    description = models.CharField(max_length=80)
    quantity = models.PositiveIntegerField(default=1, validators=[MinValueValidator(1)])
    unit_price = models.DecimalField(max_digits=8, decimal_places=2)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["position", "id"]

    @property
    def amount(self):
        return self.quantity * self.unit_price
