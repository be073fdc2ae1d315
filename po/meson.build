messages = i18n.gettext('quietline', preset: 'glib', args: ['--keyword=g_dngettext:2,3', '--no-location', '--no-wrap', '--copyright-holder=The Quietline contributors'])
