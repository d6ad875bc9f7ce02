from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.urls import include, path
from django.views.generic import TemplateView
from django.views.static import serve
from rest_framework.routers import DefaultRouter

from billing import views

router = DefaultRouter()
router.register("customers", views.CustomerViewSet)
router.register("tags", views.TagViewSet)
router.register("invoices", views.InvoiceViewSet)
router.register("lines", views.LineViewSet)

urlpatterns = [
    path("", login_required(TemplateView.as_view(template_name="index.html"))),
    path("accounts/", include("django.contrib.auth.urls")),
    path("api/files/<path:path>", login_required(serve), {"document_root": settings.MEDIA_ROOT}),
    path("api/", include(router.urls)),
    # A service worker controls only the pages at and below its own address.
    path("service-worker.js", serve, {"path": "service-worker.js", "document_root": settings.DATA_DIR / "static"}),
]
