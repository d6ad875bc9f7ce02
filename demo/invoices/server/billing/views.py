from django.utils import timezone
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response

from .models import Customer, Invoice, Line, Tag
from .serializers import CustomerSerializer, InvoiceSerializer, LineSerializer, TagSerializer


class CustomerViewSet(viewsets.ModelViewSet):
    queryset = Customer.objects.all()
    serializer_class = CustomerSerializer
    filterset_fields = ["email"]


class TagViewSet(viewsets.ModelViewSet):
    queryset = Tag.objects.all()
    serializer_class = TagSerializer


class InvoiceViewSet(viewsets.ModelViewSet):
    queryset = Invoice.objects.select_related("customer").prefetch_related("lines", "tags")
    serializer_class = InvoiceSerializer
    filterset_fields = ["status", "customer", "tags"]
    search_fields = ["title", "customer__name"]

    @action(detail=True, methods=["post"])
    def send(self, request, pk=None):
        invoice = self.get_object()
        if not invoice.lines.exists():
            raise ValidationError({"non_field_errors": ["An invoice with no lines cannot be sent."]})
        invoice.status = "sent"
        invoice.times_sent += 1
        invoice.sent_at = timezone.now()
        invoice.save()
        return Response(self.get_serializer(invoice).data)


class LineViewSet(viewsets.ModelViewSet):
    queryset = Line.objects.all()
    serializer_class = LineSerializer
    filterset_fields = ["invoice"]
