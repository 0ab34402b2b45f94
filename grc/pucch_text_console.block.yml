id: pucch_text_console
label: PUCCH Text Console
category: '[PUCCH]'
flags: [python]

parameters:
-   id: title
    label: Title
    dtype: string
    default: Text
-   id: user
    label: User Name
    dtype: string
    default: ''
    hide: part
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   id: results
    domain: message
    optional: true

outputs:
-   id: uci
    domain: message
    optional: true

templates:
    imports: |-
        from gnuradio import pucch
        from gnuradio.pucch import views
    make: |-
        <% win = 'self.%s.widget' % id %>\
        views.text_console(user=${user}, title=${title}
        )._fixed_fields({'Title': ${title}, 'User Name': ${user}})
        ${gui_hint() % win}
    callbacks:
    - |-
        _fixed_fields({'Title': ${title}, 'User Name': ${user}})

documentation: |-
    Sends each line that you type, and shows the text that arrives. It needs a QT GUI flowgraph, and a user whose payload is a whole number of bytes.

    Input:
        results: from the Detector or the Receiver Chain.

    Output:
        uci: each line as packed bytes of UTF-8, for the Transmitter.

    Parameters:
        User Name: whose text it is. It may be empty if there is only one user.
        Title: what stands above the view.
        GUI Hint: its place in the window, as row, column, rows, columns.

    While running:
        No field can change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
