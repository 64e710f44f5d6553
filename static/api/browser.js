const domNode = document.getElementById("browser");
// Left on, the validator would send the schema's address to another host.
SwaggerUIBundle({ domNode, url: domNode.dataset.schema, validatorUrl: null, defaultModelsExpandDepth: 0 });
