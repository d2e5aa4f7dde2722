"""A small django-rest-framework-json-api server on loopback: one that was not written with resourceful.

It prints its URL as the blog does, and keeps its rows in memory.
"""

import hashlib
from typing import Any
from wsgiref.simple_server import WSGIRequestHandler, make_server

import django
from django.conf import settings

settings.configure(
    SECRET_KEY="only for tests",
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF=__name__,
    USE_TZ=True,
    TIME_ZONE="UTC",
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "file:rows?mode=memory&cache=shared"}},
    REST_FRAMEWORK={
        "UNAUTHENTICATED_USER": None,
        "DEFAULT_AUTHENTICATION_CLASSES": [],
        "PAGE_SIZE": 10,
        "EXCEPTION_HANDLER": "rest_framework_json_api.exceptions.exception_handler",
        "DEFAULT_PAGINATION_CLASS": "rest_framework_json_api.pagination.JsonApiPageNumberPagination",
        "DEFAULT_PARSER_CLASSES": ["rest_framework_json_api.parsers.JSONParser"],
        "DEFAULT_RENDERER_CLASSES": ["rest_framework_json_api.renderers.JSONRenderer"],
        "DEFAULT_FILTER_BACKENDS": [
            "rest_framework_json_api.filters.QueryParameterValidationFilter",
            "rest_framework_json_api.filters.OrderingFilter",
            "rest_framework_json_api.django_filters.DjangoFilterBackend",
        ],
    },
)
django.setup()

# These read the settings as they are imported.
from django.core.wsgi import get_wsgi_application
from django.db import connection, models
from rest_framework.exceptions import APIException
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework_json_api import serializers, views


class Person(models.Model):
    name = models.TextField()

    class Meta:
        app_label = "blog"

    class JSONAPIMeta:
        resource_name = "people"


class Article(models.Model):
    title = models.TextField()
    body = models.TextField()
    # Each may be left out, and refuses null.
    note = models.TextField(default="none")
    views = models.IntegerField(default=0)
    published_at = models.DateTimeField(null=True)
    author = models.ForeignKey(Person, models.SET_NULL, null=True)

    class Meta:
        app_label = "blog"
        ordering = ["id"]

    class JSONAPIMeta:
        resource_name = "articles"


class PersonSerializer(serializers.ModelSerializer):
    class Meta:
        model = Person
        fields = ["name"]


class ArticleSerializer(serializers.ModelSerializer):
    included_serializers = {"author": PersonSerializer}

    class Meta:
        model = Article
        fields = ["title", "body", "note", "views", "published_at", "author"]


class Changed(APIException):
    status_code = 412
    default_detail = "It has changed since it was read."


class Articles(views.ModelViewSet):
    queryset = Article.objects.all()
    serializer_class = ArticleSerializer
    ordering_fields = ["id", "title"]
    filterset_fields = {
        "title": ["exact", "in", "iexact", "contains", "icontains", "startswith", "istartswith", "endswith", "iendswith"],
        "views": ["gt", "gte", "lt", "lte"],
        "published_at": ["gt", "isnull"],
        "author__name": ["exact"],
    }

    def version(self) -> str:
        row = Article.objects.values().get(pk=self.get_object().pk)
        return f'"{hashlib.sha256(repr(row).encode()).hexdigest()}"'

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        response = super().retrieve(request, *args, **kwargs)
        response["ETag"] = self.version()
        return response

    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        if request.headers.get("If-Match", self.version()) != self.version():
            raise Changed
        return super().update(request, *args, **kwargs)


class QuietHandler(WSGIRequestHandler):
    def log_message(self, *_: Any) -> None:
        pass


router = SimpleRouter(trailing_slash=False)
router.register("articles", Articles)
urlpatterns = router.urls


def main() -> None:
    with connection.schema_editor() as schema:
        schema.create_model(Person)
        schema.create_model(Article)

    ada = Person.objects.create(name="Ada")
    Article.objects.create(title="Tar", body="Black.", views=1, published_at="2024-05-17T09:00:00Z", author=ada)
    Article.objects.create(title="Rope, tarred", body="Long.", views=2, published_at="2024-05-17T10:00:00Z")
    Article.objects.create(title="Oakum", body="Loose.", views=3)

    server = make_server("127.0.0.1", 0, get_wsgi_application(), handler_class=QuietHandler)
    print(f"listening on http://127.0.0.1:{server.server_port}", flush=True)
    server.serve_forever()


if __name__ == "__main__":
    main()
